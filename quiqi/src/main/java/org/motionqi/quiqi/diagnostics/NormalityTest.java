package org.motionqi.quiqi.diagnostics;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.Erfc;
import org.motionqi.quiqi.glm.BlockFit;

/**
 * The Kolmogorov–Smirnov test of a feature's standardised residuals against the standard normal
 * distribution. The variance is estimated from the same residuals, so the test is conservative.
 *
 * <p>Nothing is sorted: of the values Φ(z) that fall in one of n equal bins, only the least and the
 * greatest can be where the distance is largest. An instance holds buffers, and serves one thread.
 */
final class NormalityTest {
  private static final int REACH = 8;
  private static final int KNOTS_PER_UNIT = 384;
  private static final double[] BELOW = atKnots(x -> Erfc.value(-x / Math.sqrt(2)) / 2);
  private static final double[] DENSITY =
      atKnots(x -> Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI));

  private final int[] counts;
  private final double[] column;
  private final double[] least;
  private final double[] greatest;

  NormalityTest(int scans) {
    counts = new int[scans];
    column = new double[scans];
    least = new double[scans];
    greatest = new double[scans];
  }

  double p(BlockFit fit, int feature) {
    double root = Math.sqrt(counts.length);
    // Stephens's (1970) correction brings Kolmogorov's limit to small samples.
    return kolmogorovTail(distance(fit, feature) * (root + 0.12 + 0.11 / root));
  }

  double distance(BlockFit fit, int feature) {
    int n = counts.length;
    Arrays.fill(counts, 0);
    Arrays.fill(least, 1);
    Arrays.fill(greatest, 0);
    double scale = 1 / Math.sqrt(fit.residualVariance()[feature]);
    double[][] rows = fit.residuals();
    for (int i = 0; i < n; i++) {
      column[i] = rows[i][feature];
    }
    for (double residual : column) {
      double probability = normal(scale * residual);
      int bin = Math.min(n - 1, (int) (probability * n));
      counts[bin]++;
      least[bin] = Math.min(least[bin], probability);
      greatest[bin] = Math.max(greatest[bin], probability);
    }
    double distance = 0;
    int below = 0;
    for (int bin = 0; bin < n; bin++) {
      if (counts[bin] > 0) {
        distance = Math.max(distance, least[bin] - (double) below / n);
        below += counts[bin];
        distance = Math.max(distance, (double) below / n - greatest[bin]);
      }
    }
    return distance;
  }

  /** Φ(z) within 10⁻¹³, by Taylor's series about the nearest knot: erfc takes far longer. */
  private static double normal(double z) {
    double held = z < -REACH ? -REACH : z > REACH ? REACH : z;
    int knot = (int) ((held + REACH) * KNOTS_PER_UNIT + 0.5);
    double x = (double) knot / KNOTS_PER_UNIT - REACH;
    double h = held - x;
    return BELOW[knot] + DENSITY[knot] * h * (1 - h * (x / 2 - h * (x * x - 1) / 6));
  }

  private static double[] atKnots(DoubleUnaryOperator function) {
    return IntStream.rangeClosed(-REACH * KNOTS_PER_UNIT, REACH * KNOTS_PER_UNIT)
        .mapToDouble(k -> function.applyAsDouble((double) k / KNOTS_PER_UNIT))
        .toArray();
  }

  static double kolmogorovTail(double x) {
    if (x < 0.2) {
      return 1;
    }
    double sum = 0;
    for (int k = 1; k * x < 5 || k == 1; k++) {
      sum += (k % 2 == 1 ? 2 : -2) * Math.exp(-2 * k * k * x * x);
    }
    return Math.min(1, sum);
  }
}
