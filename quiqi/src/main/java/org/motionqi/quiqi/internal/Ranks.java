package org.motionqi.quiqi.internal;

import java.util.Arrays;
import org.motionqi.quiqi.design.Orthonormal;

/** Ranks, from 1. Equal values share the mean of theirs. */
public final class Ranks {
  private Ranks() {}

  /** Each value's rank. */
  public static double[] of(double[] values) {
    double[] sorted = Arrays.stream(values).map(value -> value + 0.0).sorted().toArray();
    double[] ranks = new double[sorted.length];
    int from = 0;
    for (int to = 1; to <= sorted.length; to++) {
      if (to == sorted.length || sorted[to] != sorted[from]) {
        Arrays.fill(ranks, from, to, (from + 1 + to) / 2.0);
        from = to;
      }
    }
    return Arrays.stream(values).map(v -> ranks[Arrays.binarySearch(sorted, v + 0.0)]).toArray();
  }

  /** Spearman's correlation. */
  public static double correlation(double[] a, double[] b) {
    double middle = (a.length + 1) / 2.0;
    double[] x = Arrays.stream(of(a)).map(rank -> rank - middle).toArray();
    double[] y = Arrays.stream(of(b)).map(rank -> rank - middle).toArray();
    return Orthonormal.dot(x, y) / Math.sqrt(Orthonormal.dot(x, x) * Orthonormal.dot(y, y));
  }
}
