package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.WhitenedModel;

/**
 * Freedman–Lane permutation tests on the whitened model. The residuals of the model without the
 * tested effect are shuffled among the scans, the whole model is fitted again, and the highest
 * statistic over all features is kept. Weights stay with their rows of the design.
 *
 * <p>It assumes that whitened errors are exchangeable: independent people, and a noise model that
 * fits. Shuffling cannot test a mean, so where a contrast involves the intercept the signs are also
 * flipped at random, which assumes symmetric errors. Repeated scans get the {@link WildBootstrap}
 * instead.
 */
public final class Permutations {
  private Permutations() {}

  /**
   * The family-wise p of each feature, from the largest |t| (so two-sided) or F.
   *
   * @param statistic the observed t or F of each feature
   */
  public static double[] familywiseP(
      FeatureData data,
      WhitenedModel model,
      ContrastTest test,
      double[] statistic,
      InferenceOptions options) {
    if (options.permutations() == 0) {
      throw new IllegalArgumentException("The options ask for no permutations");
    }
    Extremes extremes = run(data, model, test, Double.POSITIVE_INFINITY, options);
    return Arrays.stream(statistic)
        .map(Math::abs)
        .map(extremes.peakRank(extremes.statisticsOfEitherSide()))
        .toArray();
  }

  static Extremes run(
      FeatureData data,
      WhitenedModel model,
      ContrastTest test,
      double formingThreshold,
      InferenceOptions options) {
    if (1.0 / (1 + options.permutations()) > InferenceOptions.ALPHA) {
      options
          .progress()
          .warn(
              "With "
                  + options.permutations()
                  + " permutations no p-value can reach 0.05. Use 1000 or more.");
    }
    return new NullMaps(data, model.covariance(), test.nuisanceBasis(), options)
        .run(draws(model, test, options), formingThreshold, "Permuting " + test.contrast().name());
  }

  /** Shuffling the model's basis is the same as shuffling the residuals the other way. */
  static Draws draws(WhitenedModel model, ContrastTest test, InferenceOptions options) {
    if (model.sandwich().isPresent()) {
      return new WildBootstrap(model, test).draws(options);
    }
    double[][] basis =
        Stream.of(test.testedBasis(), test.nuisanceBasis())
            .flatMap(Arrays::stream)
            .toArray(double[][]::new);
    boolean flips = Arrays.stream(test.contrast().rows()).anyMatch(row -> Math.abs(row[0]) > 1e-12);
    int scans = model.scanCount();
    return new Draws(
            options.permutations(),
            test.contrast().rank(),
            basis.length,
            model.residualDf(),
            draw -> {
              SplittableRandom random = Draws.random(options.seed(), draw);
              int[] order = Draws.shuffled(scans, random);
              double[] signs = new double[scans];
              Arrays.setAll(signs, i -> flips && random.nextBoolean() ? -1 : 1);
              double[][] shuffled = new double[basis.length][scans];
              for (int k = 0; k < basis.length; k++) {
                for (int i = 0; i < scans; i++) {
                  shuffled[k][i] = signs[i] * basis[k][order[i]];
                }
              }
              return shuffled;
            })
        .observedWith(test.df());
  }
}
