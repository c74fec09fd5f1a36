package org.motionqi.quiqi.inference;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.numbers.gamma.LogGamma;
import org.motionqi.quiqi.glm.Tails;

/**
 * Family-wise p-values of the peaks and clusters of a smooth t or F field. For t they are
 * one-sided. They assume Gaussian noise of one smoothness everywhere, and a high threshold.
 *
 * <p>The expected number of clusters above u is the expected Euler characteristic, E = Σ R_d ρ_d(u)
 * (Worsley et al. 1996), and their number is taken to be Poisson.
 */
final class RandomField {
  /** The largest uncorrected p at which the Euler characteristic is taken to count clusters. */
  static final double LARGEST_TAIL = 0.01;

  private final boolean isT;
  private final int rank;
  private final double df;
  private final Smoothness smoothness;
  private final double[] reselCounts;
  private final double[] logConstants = new double[4];
  private final double lowestPeak;
  private final double lowestBonferroni;

  RandomField(int rank, double df, Smoothness smoothness) {
    this.isT = rank == 1;
    this.rank = rank;
    this.df = df;
    this.smoothness = smoothness;
    this.reselCounts = smoothness.reselCounts();
    for (int d = 1; d <= 3; d++) {
      logConstants[d] =
          d / 2.0 * Math.log(4 * Math.log(2) / (2 * Math.PI))
              + (2 - d) / 2.0 * Math.log(2)
              + LogGamma.value((df + rank - d) / 2.0)
              - LogGamma.value(df / 2.0)
              - LogGamma.value(rank / 2.0);
    }
    lowestPeak = uncorrectedThreshold(LARGEST_TAIL);
    lowestBonferroni =
        smoothness.voxelCount() > 2
            ? uncorrectedThreshold(1.0 / smoothness.voxelCount())
            : Double.NEGATIVE_INFINITY;
  }

  /** The least u ≥ 0 at which a falling function is at most a level. */
  static double solve(DoubleUnaryOperator falling, double level) {
    double low = 0;
    double high = 1;
    while (!(falling.applyAsDouble(high) <= level)) {
      low = high;
      high *= 2;
      if (high > 1e30) {
        return Double.POSITIVE_INFINITY;
      }
    }
    for (int step = 0; step < 50; step++) {
      double middle = (low + high) / 2;
      if (falling.applyAsDouble(middle) <= level) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  /** Whether the theory applies: with no more degrees of freedom than axes the field has poles. */
  boolean applies() {
    return smoothness.isKnown() && df > smoothness.dimensions();
  }

  /** Whether it gives clusters a p. Smoothness varies too much over the cortex for that. */
  boolean appliesToClusters() {
    return applies() && !smoothness.isOnSurface();
  }

  /** The uncorrected p, ρ₀. */
  double tail(double u) {
    if (!isT) {
      return Tails.f(u, rank, df);
    }
    double half = Tails.f(u * u, 1, df) / 2;
    return u >= 0 ? half : 1 - half;
  }

  double uncorrectedThreshold(double p) {
    return solve(this::tail, p);
  }

  /** The lower of the random-field and Bonferroni p of a peak. */
  double peakP(double u) {
    if (u < lowestPeak && u < lowestBonferroni) {
      return 1;
    }
    double tail = tail(u);
    return Math.min(bonferroniP(tail), randomFieldP(u, tail));
  }

  /** The height that {@link #peakP} puts at a family-wise error rate. */
  double threshold(double alpha) {
    return Math.min(randomFieldThreshold(alpha), bonferroniThreshold(alpha));
  }

  double randomFieldThreshold(double alpha) {
    return solve(u -> randomFieldP(u, tail(u)), alpha);
  }

  double bonferroniThreshold(double alpha) {
    return uncorrectedThreshold(alpha / smoothness.voxelCount());
  }

  /**
   * The chance of any cluster of this size or more above u, or NaN if the theory does not apply. A
   * cluster's size k in resels has P(K ≥ k) = exp(−(Γ(D/2 + 1) k / k̄)^(2/D)), with mean k̄ = ρ₀ /
   * ρ_D (Friston et al. 1994).
   */
  double clusterP(double u, double voxels) {
    if (!appliesToClusters()) {
      return Double.NaN;
    }
    int d = smoothness.dimensions();
    double tail = tail(u);
    double meanVoxels = smoothness.voxelsPerResel() * tail / density(d, u);
    double scaled = Math.exp(LogGamma.value(d / 2.0 + 1)) * voxels / meanVoxels;
    return -Math.expm1(-expectedClusters(u, tail) * Math.exp(-Math.pow(scaled, 2.0 / d)));
  }

  private double bonferroniP(double tail) {
    return Math.min(1, smoothness.voxelCount() * tail);
  }

  private double randomFieldP(double u, double tail) {
    if (!applies() || u < lowestPeak) {
      return 1;
    }
    return tail == 0 ? 0 : Math.max(tail, -Math.expm1(-expectedClusters(u, tail)));
  }

  private double expectedClusters(double u, double tail) {
    double sum = reselCounts[0] * tail;
    double highest = 0;
    for (int d = 1; d <= smoothness.dimensions(); d++) {
      highest = reselCounts[d] * density(d, u);
      sum += highest;
    }
    // A mask full of holes has negative lower counts, which must not cancel its volume.
    return Math.max(sum, highest);
  }

  /** ρ_d of an F field (Worsley 1994). That of a t field is half that of F = t². */
  private double density(int d, double u) {
    double k = rank;
    double v = df;
    double x = k * (isT ? u * u : u) / v;
    double polynomial =
        switch (d) {
          case 1 -> 1;
          case 2 -> (v - 1) * x - (k - 1);
          default -> (v - 1) * (v - 2) * x * x - (2 * v * k - v - k - 1) * x + (k - 1) * (k - 2);
        };
    double logarithm =
        logConstants[d] + (k - d) / 2 * Math.log(x) - (v + k - 2) / 2 * Math.log1p(x);
    return (isT ? 0.5 : 1) * Math.exp(logarithm) * polynomial;
  }
}
