package org.motionqi.quiqi.glm;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.FDistribution;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.motionqi.quiqi.design.Orthonormal;

/**
 * Draws each feature's sandwich towards that of all features, as far as they differ by chance
 * alone. An F needs it because a whole covariance matrix rests on the few scans of high leverage.
 * Repeated scans get only the floor. The numbers in brackets are those of the equations in {@code
 * docs/methods/tests.md}.
 *
 * @param share w, the part of the sandwich that comes from all features
 * @param gain the factor by which that raises η
 * @param gainOfDraws the same in shuffled data, where features neither differ nor err together
 * @param scale takes back what Hotelling's test allows for a bias that a moderated sandwich lacks
 * @param floor the least variance of an estimate, over σ̂². Hotelling's test spreads the degrees of
 *     freedom evenly, and so misses how often a very small group has next to no spread
 * @param pooled each scan's squared residual over σ̂², as a mean over the features
 */
public record Moderation(
    double share, double gain, double gainOfDraws, double scale, double floor, double[] pooled) {
  static final Moderation NONE = new Moderation(0, 1, 1, 1, 0, new double[0]);

  /**
   * N features lend at most this over √N degrees of freedom. A few wide features cannot be told
   * from chance, and they mislead more as a correction for N reaches further into the tail.
   */
  private static final double MOST_LENT = 1000;

  /** Fewer features lend no more than this many, since they show less of how features differ. */
  private static final int FEW_FEATURES = 64;

  /**
   * Estimates it.
   *
   * @param tested orthonormal estimators with a sandwich on η degrees of freedom
   * @param sample the fit of a {@link FeatureSample} of so many features
   */
  static Moderation of(Estimators tested, double eta, BlockFit sample, int features) {
    int[] varying = IntStream.range(0, sample.count()).filter(sample::varies).toArray();
    double[] variance = sample.residualVariance();
    double[] pooled =
        Arrays.stream(sample.residuals())
            .mapToDouble(
                e -> IntStream.of(varying).mapToDouble(j -> e[j] * e[j] / variance[j]).sum())
            .map(sum -> sum / varying.length)
            .toArray();
    int q = tested.coordinates().length;
    double df = sample.residualDf();
    double dependence = FeatureSample.dependence(sample, varying.length);
    double chance = (1 - dependence) * (df / eta - 2.0 / (q + 1)) / (df + 2); // (M3)
    DMatrixRMaj inverse = new DMatrixRMaj(q, q);
    if (!(chance > 0)
        || !CommonOps_DDRM.invertSPD(pooledSandwich(tested.adjusted(), pooled), inverse)) {
      return unborrowed(q, df, eta, features);
    }
    double scatter = scatter(tested.covariance(sample), variance, varying, inverse);
    double least = Math.sqrt(Math.max(FEW_FEATURES, features)) / MOST_LENT;
    double share = chance / Math.max(scatter, chance + least); // (M4)
    double gain = 1 / (1 - share * chance * eta); // (M5)
    double scale = 1 / (1 + (q + 1) * share * (1 - share) * chance); // (M6)
    double common = chance * dependence / (1 - dependence);
    double saved = // (M8)
        share * (chance + share * Math.max(0, scatter - chance) + (2 - share) * common);
    double floor = (1 - share * share) * floor(q, df, gain * eta, features);
    return new Moderation(share, gain, 1 / (1 - saved * eta), scale, floor, pooled);
  }

  /** Only the floor, for an F that cannot borrow. */
  static Moderation unborrowed(int q, double residualDf, double eta, int features) {
    return new Moderation(0, 1, 1, 1, floor(q, residualDf, eta, features), NONE.pooled);
  }

  /** (M7): f. */
  private static double floor(int q, double residualDf, double eta, int features) {
    double hotelling = eta - q + 1;
    double ratio = critical(q, residualDf, features) / critical(q, hotelling, features);
    return Math.min(1, ratio * hotelling / eta);
  }

  /** (M2), of some features, given P⁻¹. */
  private static double scatter(
      double[][][] own, double[] variance, int[] features, DMatrixRMaj inverse) {
    int q = own.length;
    double squares = 0;
    for (int j : features) {
      DMatrixRMaj ratio = new DMatrixRMaj(q, q);
      Arrays.setAll(ratio.data, at -> own[at / q][at % q][j] / variance[j]);
      DMatrixRMaj relative = CommonOps_DDRM.mult(inverse, ratio, null);
      squares += CommonOps_DDRM.trace(CommonOps_DDRM.mult(relative, relative, null));
    }
    return (squares / features.length - q) / (q * (q + 1));
  }

  private static double critical(int q, double df, int features) {
    return FDistribution.of(q, df).inverseSurvivalProbability(0.05 / features);
  }

  /** (M1): P. */
  private static DMatrixRMaj pooledSandwich(double[][] adjusted, double[] pooled) {
    DMatrixRMaj sandwich = new DMatrixRMaj(adjusted.length, adjusted.length);
    double[] weighted = new double[pooled.length];
    for (int s = 0; s < adjusted.length; s++) {
      Rows.product(weighted, adjusted[s], pooled, pooled.length);
      for (int t = 0; t < adjusted.length; t++) {
        sandwich.set(s, t, Orthonormal.dot(weighted, adjusted[t]));
      }
    }
    return sandwich;
  }

  /** (M1): moderates the sandwich of some estimators, {@code [s][t][feature]}, in place. */
  void apply(double[][][] covariance, double[][] adjusted, BlockFit fit) {
    if (share == 0) {
      return;
    }
    DMatrixRMaj target = pooledSandwich(adjusted, pooled);
    for (int s = 0; s < adjusted.length; s++) {
      for (int t = 0; t <= s; t++) {
        double[] entry = covariance[s][t];
        Rows.scale(entry, scale * (1 - share), entry, fit.count());
        Rows.addMultiple(
            entry, scale * share * target.get(s, t), fit.residualVariance(), fit.count());
      }
    }
  }

  /** The same on some of the scans. */
  Moderation onScans(int[] scans) {
    return share == 0
        ? this
        : new Moderation(
            share,
            gain,
            gainOfDraws,
            scale,
            floor,
            IntStream.of(scans).mapToDouble(i -> pooled[i]).toArray());
  }
}
