package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.WhitenedModel;

/**
 * Family-wise p by resampling, for tables and maps: {@code docs/methods/resampling.md}. Each draw
 * {@link Shuffles rearranges} the whitened residuals of the model without the tested effect, finds
 * the statistic again, and keeps its extremes over all features. Weights stay with their rows of
 * the design.
 *
 * <p>Unless the options give the number of draws, they stop once the answer is clear.
 */
public final class Permutations {
  private static final double ALPHA = InferenceOptions.ALPHA;

  /** Enough to see that nothing is significant. */
  private static final int FIRST_DRAWS = 250;

  private static final int STEP = 1000;
  private static final int MOST_STEPS = 10;

  /** A p is clear if it is this many standard errors from 0.05, which 1% are by chance. */
  private static final double CLEAR = 2.58;

  /** The multiplications that draws past the first {@link #STEP} may cost: about a second. */
  private static final double BUDGET = 5e10;

  /** What a draw costs for each scan, and for each feature, beside its product. */
  private static final int SHUFFLE_COST = 1000;

  private static final int SCAN_COST = 150;

  private Permutations() {}

  /**
   * The family-wise p of each feature, from the largest |t| (so two-sided) or F. It is never under
   * the uncorrected p.
   *
   * @param statistic the observed t or F of each feature
   */
  public static double[] familywiseP(
      FeatureData data,
      WhitenedModel model,
      ContrastTest test,
      double[] statistic,
      InferenceOptions options) {
    Function<Extremes, DoubleStream> p =
        drawn -> {
          NullDistribution peaks = drawn.ofPeaks(Extremes.EITHER);
          return Arrays.stream(statistic).map(value -> peakP(peaks, test, value));
        };
    return p.apply(run(data, model, test, Double.POSITIVE_INFINITY, options, p)).toArray();
  }

  /** The p of a t or F among the highest of either side, or its uncorrected p if that is higher. */
  static double peakP(NullDistribution peaks, ContrastTest test, double statistic) {
    double p = peaks.p(Math.abs(statistic));
    return p < 1 ? Math.max(p, test.p(statistic)) : p;
  }

  /**
   * Makes the draws.
   *
   * @param decisive the p-values, given the draws so far, that decide whether more are needed
   */
  static Extremes run(
      FeatureData data,
      WhitenedModel model,
      ContrastTest test,
      double formingThreshold,
      InferenceOptions options,
      Function<Extremes, DoubleStream> decisive) {
    int asked = options.permutations();
    if (asked > 0 && 1.0 / (1 + asked) > ALPHA) {
      options
          .progress()
          .warn("With " + asked + " permutations no p-value can reach 0.05. Use 1000 or more.");
    }
    Draws draws = draws(model, test, options);
    int most = asked > 0 ? asked : mostDraws(data, draws);
    Extremes extremes = new Extremes(draws, most, data.space(), options.tfce(), asked == 0);
    NullMaps maps = new NullMaps(data, model.covariance(), test.nuisanceBasis(), options);
    String stage = "Resampling " + test.contrast().name();
    if (asked > 0) {
      maps.add(extremes, asked, formingThreshold, stage);
    } else {
      maps.add(extremes, FIRST_DRAWS, formingThreshold, stage);
      if (decisive.apply(extremes).anyMatch(p -> p < ALPHA + margin(FIRST_DRAWS))) {
        maps.add(extremes, most / 2, formingThreshold, stage);
        if (decisive.apply(extremes).anyMatch(p -> Math.abs(p - ALPHA) < margin(most / 2))) {
          maps.add(extremes, most, formingThreshold, stage);
        }
      }
    }
    extremes.finish();
    return extremes;
  }

  private static double margin(int draws) {
    return CLEAR * Math.sqrt(ALPHA * (1 - ALPHA) / draws);
  }

  /** It depends on the size of the data alone, never on the machine. */
  private static int mostDraws(FeatureData data, Draws draws) {
    double cost =
        data.featureCount() * (data.scanCount() * draws.work() + SCAN_COST)
            + (double) data.scanCount() * SHUFFLE_COST;
    return STEP * (int) Math.max(1, Math.min(MOST_STEPS, BUDGET / cost / STEP));
  }

  /** The classical t or F gets the Freedman–Lane test, in which the whole model is fitted again. */
  static Draws draws(WhitenedModel model, ContrastTest test, InferenceOptions options) {
    Shuffles shuffles = Shuffles.of(model, test, options.seed());
    if (test.isStudentised()) {
      return new SandwichDraws(model, test, shuffles).quickest();
    }
    double[][] basis =
        Stream.of(test.testedBasis(), test.nuisanceBasis())
            .flatMap(Arrays::stream)
            .toArray(double[][]::new);
    return Draws.classical(
        test.contrast().rank(),
        basis.length,
        model.residualDf(),
        test.df(),
        draw -> shuffles.move(draw, basis, basis.length));
  }
}
