package org.motionqi.quiqi;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.statistics.distribution.TDistribution;
import org.motionqi.core.Parallel;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.Fdr;
import org.motionqi.quiqi.glm.Holm;
import org.motionqi.quiqi.glm.Tails;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.ImageInference;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.inference.Permutations;
import org.motionqi.quiqi.inference.Smoothness;

/** One test's numbers for all features, gathered block by block and then turned into p-values. */
final class Measurements {
  private static final int P_VALUES_PER_TASK = 4096;

  final WhitenedModel model;
  final ContrastTest test;

  /** t or F. */
  final double[] statistic;

  final double[][] effects;
  final double[] standardError;
  final double[] residualSd;
  final double[] partialR2;

  /** Each feature's degrees of freedom and scans, which are fewer where it has missing values. */
  final double[] df;

  final int[] scans;

  private final double meanVariance;

  Measurements(int features, WhitenedModel model, ContrastTest test) {
    this.model = model;
    this.test = test;
    meanVariance = model.covariance().meanVariance();
    statistic = new double[features];
    effects = new double[test.contrast().rank()][features];
    standardError = new double[features];
    residualSd = new double[features];
    partialR2 = new double[features];
    df = new double[features];
    scans = new int[features];
    Arrays.fill(df, test.df());
    Arrays.fill(scans, model.scanCount());
  }

  /** Takes the model's fit of a block. Different blocks may come from different threads. */
  void add(BlockFit fit) {
    test.statistic(fit, statistic, standardError);
    test.effects(fit, effects);
    test.partialR2(fit, partialR2);
    for (int j = 0; j < fit.count(); j++) {
      residualSd[fit.first() + j] = Math.sqrt(meanVariance * fit.residualVariance()[j]);
      if (!fit.varies(j)) {
        statistic[fit.first() + j] = 0;
      }
    }
  }

  /** Gives features with missing values the numbers of their own scans, or no evidence at all. */
  void replace(GapFit gaps) {
    Measurements own =
        gaps.test(test)
            .map(
                tested -> {
                  var part = new Measurements(gaps.features.length, tested.model(), tested.test());
                  part.add(tested.fit());
                  return part;
                })
            .orElse(null);
    for (int k = 0; k < gaps.features.length; k++) {
      int j = gaps.features[k];
      scans[j] = gaps.scans.length;
      statistic[j] = own == null ? 0 : own.statistic[k];
      df[j] = own == null ? df[j] : own.df[k];
      standardError[j] = own == null ? Double.NaN : own.standardError[k];
      residualSd[j] = own == null ? Double.NaN : own.residualSd[k];
      partialR2[j] = own == null ? Double.NaN : own.partialR2[k];
      for (int row = 0; row < effects.length; row++) {
        effects[row][j] = own == null ? Double.NaN : own.effects[row][k];
      }
    }
  }

  /** The uncorrected p and the 95% interval of each feature. */
  Evidence evidence(int threads) {
    int rank = test.contrast().rank();
    double[] p = new double[statistic.length];
    Parallel.forEach(
        (p.length + P_VALUES_PER_TASK - 1) / P_VALUES_PER_TASK,
        threads,
        task -> {
          for (int j = task * P_VALUES_PER_TASK;
              j < Math.min(p.length, (task + 1) * P_VALUES_PER_TASK);
              j++) {
            p[j] = Tails.f(rank == 1 ? statistic[j] * statistic[j] : statistic[j], rank, df[j]);
          }
        });
    Map<Double, Double> quantiles = new HashMap<>();
    double[] low = new double[p.length];
    double[] high = new double[p.length];
    for (int j = 0; j < p.length; j++) {
      double quantile =
          quantiles.computeIfAbsent(
              df[j],
              own -> TDistribution.of(own).inverseSurvivalProbability(InferenceOptions.ALPHA / 2));
      low[j] = effects[0][j] - quantile * standardError[j];
      high[j] = effects[0][j] + quantile * standardError[j];
    }
    return new Evidence(statistic, df, p, low, high);
  }

  /**
   * Corrects p-values for the number of features, with the null distribution of this test.
   *
   * @param estimates the test whose effects are reported
   * @param smoothness of maps; without one the features are a table's
   */
  ContrastResult result(
      FeatureData data,
      Evidence evidence,
      Measurements estimates,
      Optional<Smoothness> smoothness,
      InferenceOptions options) {
    double[] comparable = evidence.statisticOn(test.contrast().rank(), test.df());
    if (options.resamples()) {
      for (int j = 0; j < scans.length; j++) {
        if (scans[j] < model.scanCount() && evidence.df()[j] < test.df()) {
          comparable[j] = asADrawWouldBe(evidence.statistic()[j], evidence.df()[j]);
        }
      }
    }
    Optional<ImageInference> inference =
        smoothness.map(known -> ImageInference.of(data, model, test, comparable, known, options));
    if (data.hasGaps()) {
      inference.ifPresent(found -> found.showPeaks(evidence.statistic(), evidence.p()));
    }
    double[] p = evidence.p();
    double[] pFwe;
    if (inference.isPresent()) {
      pFwe = inference.get().twoSidedP();
    } else if (options.resamples()) {
      pFwe = Permutations.familywiseP(data, model, test, comparable, options);

    } else {
      pFwe = Holm.adjust(p);
    }
    return new ContrastResult(
        test.contrast(),
        model.residualDf(),
        estimates.effects,
        estimates.standardError,
        evidence.statistic(),
        p,
        Fdr.adjust(p),
        pFwe,
        inference,
        test.df(),
        estimates.residualSd,
        estimates.partialR2,
        evidence.low(),
        evidence.high(),
        evidence.df(),
        scans,
        test.isStudentised());
  }

  /**
   * A draw takes a gap as a scan with no residual, which adds to the degrees of freedom and to
   * neither sum of squares. So does this, for a statistic on fewer: {@code
   * docs/methods/missing-values.md} has the equation.
   */
  private double asADrawWouldBe(double value, double ownDf) {
    int rank = test.contrast().rank();
    double wald = rank == 1 ? value * value : rank * value;
    double share = (1 - ownDf / (wald + ownDf)) * (ownDf + rank) / (test.df() + rank);
    double f = test.df() * share / (1 - share) / rank;
    return rank == 1 ? Math.copySign(Math.sqrt(f), value) : f;
  }

  /** The result of this test alone. */
  ContrastResult result(
      FeatureData data, Optional<Smoothness> smoothness, InferenceOptions options) {
    return result(data, evidence(options.threads()), this, smoothness, options);
  }
}
