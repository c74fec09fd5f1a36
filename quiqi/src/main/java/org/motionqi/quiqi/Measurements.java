package org.motionqi.quiqi;

import java.util.Arrays;
import java.util.Optional;
import org.motionqi.core.Parallel;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.Fdr;
import org.motionqi.quiqi.glm.Holm;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.ImageInference;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.inference.Permutations;
import org.motionqi.quiqi.inference.Smoothness;

/** One test's numbers for all features, gathered block by block and then turned into p-values. */
final class Measurements {
  private static final int P_VALUES_PER_TASK = 4096;

  final ContrastTest test;

  /** t or F. Whoever tests more than one thing at once lowers it before asking for the result. */
  final double[] statistic;

  private final FeatureData data;
  private final WhitenedModel model;
  private final double meanVariance;
  private final double[][] effects;
  private final double[] standardError;
  private final double[] residualSd;
  private final double[] partialR2;

  Measurements(FeatureData data, WhitenedModel model, ContrastTest test) {
    this.data = data;
    this.model = model;
    this.test = test;
    int features = data.featureCount();
    meanVariance = model.covariance().meanVariance();
    statistic = new double[features];
    effects = new double[test.contrast().rank()][features];
    standardError = new double[features];
    residualSd = new double[features];
    partialR2 = new double[features];
    Arrays.fill(standardError, Double.NaN);
  }

  /** Takes the model's fit of a block. Different blocks may come from different threads. */
  void add(BlockFit fit) {
    test.statistic(fit, statistic);
    test.effects(fit, effects);
    test.partialR2(fit, partialR2);
    if (test.contrast().isT()) {
      test.standardError(fit, standardError);
    }
    for (int j = 0; j < fit.count(); j++) {
      residualSd[fit.first() + j] = Math.sqrt(meanVariance * fit.residualVariance()[j]);
    }
  }

  /** The uncorrected p of each statistic. */
  double[] p(int threads) {
    double[] p = new double[statistic.length];
    Parallel.forEach(
        (p.length + P_VALUES_PER_TASK - 1) / P_VALUES_PER_TASK,
        threads,
        task -> {
          for (int j = task * P_VALUES_PER_TASK;
              j < Math.min(p.length, (task + 1) * P_VALUES_PER_TASK);
              j++) {
            p[j] = test.p(statistic[j]);
          }
        });
    return p;
  }

  /** Corrects the p-values for the number of features. Without a smoothness they are a table's. */
  ContrastResult result(double[] p, Optional<Smoothness> smoothness, InferenceOptions options) {
    Optional<ImageInference> inference =
        smoothness.map(known -> ImageInference.of(data, model, test, statistic, known, options));
    double[] pFwe =
        inference
            .map(Measurements::twoSided)
            .orElseGet(
                () ->
                    options.permutations() > 0
                        ? Permutations.familywiseP(data, model, test, statistic, options)
                        : Holm.adjust(p));
    return new ContrastResult(
        test.contrast(),
        model.residualDf(),
        effects,
        standardError,
        statistic,
        p,
        Fdr.adjust(p),
        pFwe,
        inference,
        test.df(),
        residualSd,
        partialR2);
  }

  private static double[] twoSided(ImageInference inference) {
    double[] p = oneSided(inference).clone();
    inference
        .opposite()
        .map(Measurements::oneSided)
        .ifPresent(other -> Arrays.setAll(p, j -> Math.min(1, 2 * Math.min(p[j], other[j]))));
    return p;
  }

  private static double[] oneSided(ImageInference inference) {
    return inference.permutationP().orElseGet(inference::randomFieldP);
  }
}
