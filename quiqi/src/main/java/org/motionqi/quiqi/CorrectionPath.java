package org.motionqi.quiqi;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.FDistribution;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Orthonormal;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.Estimators;
import org.motionqi.quiqi.glm.Tails;
import org.motionqi.quiqi.glm.Wald;
import org.motionqi.quiqi.inference.InferenceOptions;

/**
 * Follows each feature's statistic as the correction b₀ − k d grows. The numbers in brackets are
 * those of the equations in {@code docs/methods/beyond-motion.md}.
 */
final class CorrectionPath {
  /** A tipping point under 1 / this is given as 0. */
  private static final double LARGEST_FACTOR = 100;

  private static final int SCAN_STEPS = 12;
  private static final int SEARCH_STEPS = 24;
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  final double[] tippingPoint;
  final double[] zeroPoint;

  private final ContrastResult plain;
  private final Correction correction;
  private final ContrastTest test;
  private final int rank;

  /** The rows of b₀, and then those of d. */
  private final Estimators parts;

  private final double start;

  /** b₀ and b₀ − d, as contrasts. */
  private final List<Contrast> ends;

  /** The least F between the weakest correction and the strongest. */
  private final double[] leastF;

  private final double[] leastDf;

  /** Takes the test at the strongest correction, which must be {@link ContrastTest#isTestable}. */
  CorrectionPath(
      MotionRegression motion, ContrastResult plain, ContrastTest test, Correction correction) {
    this.plain = plain;
    this.correction = correction;
    this.test = test;
    Contrast contrast = plain.contrast();
    rank = contrast.rank();
    parts =
        test.estimators(
            Stream.of(motion.uncorrected(contrast), motion.explained(contrast))
                .flatMap(Arrays::stream)
                .toArray(double[][]::new));
    start = motion.ownFactor();
    ends = List.of(motion.corrected(contrast, 0), motion.corrected(contrast, 1));
    tippingPoint = new double[plain.p().length];
    zeroPoint = new double[plain.p().length];
    leastF = new double[rank == 1 ? 0 : plain.p().length];
    leastDf = new double[leastF.length];
  }

  /**
   * Takes the extended model's fit of a block. Different blocks may come from different threads.
   */
  void add(BlockFit fit) {
    follow(new Path(test, parts, fit), fit.count(), j -> fit.first() + j);
  }

  /** Follows features with missing values again, on their own scans. */
  void replace(GapFit gaps) {
    var tested = gaps.test(test).orElse(null);
    double[][] whole = gaps.coordinatesOf(ends.get(0)).orElse(null);
    double[][] rest = gaps.coordinatesOf(ends.get(1)).orElse(null);
    if (tested == null || whole == null || rest == null) {
      for (int feature : gaps.features) {
        tippingPoint[feature] = Double.NaN;
        zeroPoint[feature] = Double.NaN;
      }
      return;
    }
    double[][] rows = Arrays.copyOf(whole, 2 * rank);
    for (int row = 0; row < rank; row++) {
      rows[rank + row] = whole[row].clone();
      Orthonormal.addMultiple(rows[rank + row], -1, rest[row]);
    }
    Path path = new Path(tested.test(), tested.test().estimators(rows), tested.fit());
    follow(path, gaps.features.length, j -> gaps.features[j]);
  }

  private void follow(Path path, int count, IntUnaryOperator featureOf) {
    for (int j = 0; j < count; j++) {
      int feature = featureOf.applyAsInt(j);
      path.moveTo(j, Math.signum(plain.statistic()[feature]));
      if (rank > 1) {
        leastDf[feature] = path.own.df();
        leastF[feature] =
            path.statistic(path.weakest(correction.weakest(), correction.strongest()));
      }
      tippingPoint[feature] =
          plain.p()[feature] <= InferenceOptions.ALPHA ? path.tippingPoint() : Double.NaN;
      zeroPoint[feature] = path.zeroPoint();
    }
  }

  /** Lowers the evidence of the two ends where F is less between them. A t is least at an end. */
  void lower(Evidence evidence) {
    for (int j = 0; j < leastF.length; j++) {
      double p = Tails.f(leastF[j], rank, leastDf[j]);
      if (p > evidence.p()[j]) {
        evidence.statistic()[j] = leastF[j];
        evidence.df()[j] = leastDf[j];
        evidence.p()[j] = p;
      }
    }
  }

  /** The largest over the rows. b₀ and d are uncorrelated, so Var(b₀ − k d) = Var b₀ + k² Var d. */
  double errorInflation() {
    double largest = 1;
    for (int row = 0; row < rank; row++) {
      double[] b = parts.coordinates()[row];
      double[] d = parts.coordinates()[rank + row];
      double ratio = Orthonormal.dot(d, d) / Orthonormal.dot(b, b);
      double k = correction.strongest();
      largest = Math.max(largest, (1 + ratio * k * k) / (1 + start * ratio));
    }
    return Math.sqrt(largest);
  }

  /**
   * The k in a range at which F is least. An F of several rows can have several valleys, so a scan
   * picks one, and a golden-section search finds its bottom. The scan's steps are even in the
   * direction of (1, k), on which alone F depends.
   */
  static double lowest(DoubleUnaryOperator statistic, double from, double limit) {
    double first = Math.atan(from);
    double step = (Math.atan(limit) - first) / SCAN_STEPS;
    double bestK = limit;
    double best = statistic.applyAsDouble(limit);
    for (int i = 0; i < SCAN_STEPS; i++) {
      double k = Math.tan(first + i * step);
      double value = statistic.applyAsDouble(k);
      bestK = value < best ? k : bestK;
      best = Math.min(best, value);
    }
    double low = Math.tan(Math.max(first, Math.atan(bestK) - step));
    double high = Math.tan(Math.min(Math.atan(limit), Math.atan(bestK) + step));
    for (int i = 0; i < SEARCH_STEPS; i++) {
      double k = bestK + (1 - GOLDEN) * ((bestK - low > high - bestK ? low : high) - bestK);
      double value = statistic.applyAsDouble(k);
      double worse = value < best ? bestK : k;
      bestK = value < best ? k : bestK;
      best = Math.min(best, value);
      low = worse < bestK ? worse : low;
      high = worse > bestK ? worse : high;
    }
    return bestK;
  }

  /** One feature's statistic as a function of k. */
  private final class Path {
    private final ContrastTest own;
    private final double critical;
    private final double[][] values;
    private final double[][][] covariance;
    private final Wald wald = new Wald(rank);

    /** Each entry of the feature's covariance is a − k b + k² c. These are a, b and c, in turn. */
    private final double[] quadratics = new double[3 * rank * (rank + 1) / 2];

    private int feature;
    private double sign;

    Path(ContrastTest own, Estimators estimators, BlockFit fit) {
      this.own = own;
      values = estimators.values(fit);
      covariance = estimators.covariance(fit);
      double f =
          FDistribution.of(rank, own.df()).inverseSurvivalProbability(InferenceOptions.ALPHA);
      critical = rank == 1 ? Math.sqrt(f) : f;
    }

    void moveTo(int featureOfBlock, double signOfEffect) {
      feature = featureOfBlock;
      sign = signOfEffect;
      for (int s = 0, at = 0; s < rank; s++) {
        for (int t = 0; t <= s; t++, at += 3) {
          quadratics[at] = covariance[s][t][feature];
          quadratics[at + 1] = covariance[rank + s][t][feature] + covariance[s][rank + t][feature];
          quadratics[at + 2] = covariance[rank + s][rank + t][feature];
        }
      }
    }

    /** F, or t with the uncorrected effect's direction as positive. */
    double statistic(double k) {
      for (int s = 0, at = 0; s < rank; s++) {
        wald.setEstimate(s, values[s][feature] - k * values[rank + s][feature]);
        for (int t = 0; t <= s; t++, at += 3) {
          wald.setCovariance(
              s, t, quadratics[at] + k * (k * quadratics[at + 2] - quadratics[at + 1]));
        }
      }
      return own.statisticOf(wald.form(), sign * (values[0][feature] - k * values[rank][feature]));
    }

    /** The k in a range with the least statistic. A positive t is least at one of the ends. */
    double weakest(double from, double limit) {
      return rank == 1 ? limit : lowest(this::statistic, from, limit);
    }

    /** (B11): 1 / the first k at which p reaches 0.05. */
    double tippingPoint() {
      double high = weakest(start, LARGEST_FACTOR);
      if (statistic(high) > critical) {
        return 0;
      }
      double low = start;
      for (int step = 0; step < SEARCH_STEPS; step++) {
        double middle = (low + high) / 2;
        if (statistic(middle) > critical) {
          low = middle;
        } else {
          high = middle;
        }
      }
      return Math.min(LARGEST_FACTOR, 1 / high);
    }

    /** (B11): d / b₀. */
    double zeroPoint() {
      return rank == 1 ? Math.max(0, values[1][feature] / values[0][feature]) : Double.NaN;
    }
  }
}
