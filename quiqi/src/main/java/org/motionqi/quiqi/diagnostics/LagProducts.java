package org.motionqi.quiqi.diagnostics;

import java.util.Arrays;
import org.motionqi.quiqi.glm.Rows;

/**
 * The sums Σₜ uₜ uₜ₊ₖ over the first scans, which are most of the work of {@link ArchTest}. An
 * instance holds buffers, and serves one thread.
 */
interface LagProducts {
  /** Scans whose products are summed together: as many as stay in the first-level cache. */
  int SCANS_IN_CACHE = 6;

  /** Adds to {@code sums[k]}, for each k from 1, the sum over t below {@code length}. */
  void add(double[][] u, int length, double[][] sums, int count);

  /** Rounding can show in R² once a pivot is under this share of Σ u². */
  double smallestPivot();

  /** In double precision. */
  final class InDoubles implements LagProducts {
    @Override
    public double smallestPivot() {
      return 1e-7;
    }

    @Override
    public void add(double[][] u, int length, double[][] sums, int count) {
      for (int from = 0; from < length; from += SCANS_IN_CACHE) {
        int to = Math.min(length, from + SCANS_IN_CACHE);
        for (int k = 1; k < sums.length; k++) {
          int t = from;
          for (; t + 2 < to; t += 3) {
            addThree(
                sums[k], count, u[t], u[t + k], u[t + 1], u[t + k + 1], u[t + 2], u[t + k + 2]);
          }
          for (; t < to; t++) {
            Rows.addProduct(sums[k], u[t], u[t + k], count);
          }
        }
      }
    }

    /** Three products at a time: with four the loop is too large for JDK 17 to vectorise. */
    private static void addThree(
        double[] sum,
        int count,
        double[] a,
        double[] x,
        double[] b,
        double[] y,
        double[] c,
        double[] z) {
      for (int j = 0; j < count; j++) {
        sum[j] += (a[j] * x[j] + b[j] * y[j]) + c[j] * z[j];
      }
    }
  }

  /** In single precision, which is that of maps. It leaves p good to about four digits. */
  final class InFloats implements LagProducts {
    private final float[][] rows;
    private final int scans;

    InFloats(int scans, int lags, int width) {
      this.scans = scans;
      // The scans, a row for each lag, and one of zeros, each in whole cache lines.
      rows = new float[scans + lags + 1][width + Math.floorMod(12 - width, 16)];
    }

    @Override
    public double smallestPivot() {
      return 0.02;
    }

    @Override
    public void add(double[][] u, int length, double[][] sums, int count) {
      for (int t = 0; t < scans; t++) {
        narrow(u[t], rows[t], count);
      }
      float[] zeros = rows[rows.length - 1];
      for (int t = 0; t < length; t += 3) {
        float[] second = t + 1 < length ? rows[t + 1] : zeros;
        float[] third = t + 2 < length ? rows[t + 2] : zeros;
        for (int k = 1; k < sums.length; k++) {
          addThree(
              rows[scans + k - 1],
              count,
              rows[t],
              rows[t + k],
              second,
              rows[Math.min(scans - 1, t + k + 1)],
              third,
              rows[Math.min(scans - 1, t + k + 2)]);
        }
      }
      for (int k = 1; k < sums.length; k++) {
        addWidened(sums[k], rows[scans + k - 1], count);
        Arrays.fill(rows[scans + k - 1], 0);
      }
    }

    private static void narrow(double[] from, float[] to, int count) {
      for (int j = 0; j < count; j++) {
        to[j] = (float) from[j];
      }
    }

    private static void addWidened(double[] sum, float[] part, int count) {
      for (int j = 0; j < count; j++) {
        sum[j] += part[j];
      }
    }

    private static void addThree(
        float[] sum, int count, float[] a, float[] x, float[] b, float[] y, float[] c, float[] z) {
      for (int j = 0; j < count; j++) {
        sum[j] += (a[j] * x[j] + b[j] * y[j]) + c[j] * z[j];
      }
    }
  }
}
