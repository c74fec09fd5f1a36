package org.motionqi.quiqi.glm;

import java.util.Arrays;

/** Holm's step-down control of the family-wise error rate, valid under any dependence. */
public final class Holm {
  private Holm() {}

  /** The adjusted p-values: for rank k of m, the greatest (m − j + 1) p₍ⱼ₎ over j ≤ k. */
  public static double[] adjust(double[] p) {
    double[] sorted = p.clone();
    Arrays.sort(sorted);
    double[] adjusted = new double[p.length];
    double greatest = 0;
    for (int k = 0; k < sorted.length; k++) {
      greatest = Math.max(greatest, Math.min(1, (p.length - k) * sorted[k]));
      adjusted[k] = greatest;
    }

    return Arrays.stream(p).map(value -> adjusted[Arrays.binarySearch(sorted, value)]).toArray();
  }
}
