package org.motionqi.quiqi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.motionqi.core.Ranks;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.FeatureSample;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.glm.Rows;
import org.motionqi.quiqi.glm.Tails;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.noise.MotionIndices;
import org.motionqi.quiqi.study.Study;

/**
 * What each motion index does when it is added to the design of a weighted model.
 *
 * @param slopes of each index on its own, named after it
 * @param covariates the contrasts with all indices in the design
 */
record MotionEffects(
    List<ContrastResult> slopes, List<IndexEvidence> evidence, List<CovariateEstimate> covariates) {

  static MotionEffects of(
      Study study,
      FeatureData data,
      WhitenedModel model,
      MotionIndices indices,
      List<Contrast> contrasts,
      int threads) {
    List<String> names = indices.names();
    if (names.isEmpty() || model.residualDf() <= names.size() + 1) {
      return new MotionEffects(List.of(), List.of(), List.of());
    }
    FeatureData sample = FeatureSample.of(data);
    double[] noise = noise(sample, model.design());
    int people = model.covariance().persons().map(Persons::count).orElse(model.scanCount());
    List<ContrastResult> slopes = new ArrayList<>();
    List<IndexEvidence> evidence = new ArrayList<>();
    for (int k = 0; k < names.size(); k++) {
      double[] values = indices.values(k);
      Optional<ContrastResult> slope = slope(data, model, names.get(k), values, threads);
      slope.ifPresent(slopes::add);
      double shiftQ =
          Stream.of(slope, slope(sample, model, names.get(k), Ranks.of(values), threads))
              .flatMap(Optional::stream)
              .flatMapToDouble(result -> Arrays.stream(result.qFdr()))
              .filter(q -> !Double.isNaN(q))
              .min()
              .orElse(1);
      double correlation = Ranks.correlation(values, noise);
      double z = correlation * Math.sqrt(people - 1.0);
      evidence.add(
          new IndexEvidence(
              names.get(k),
              correlation,
              z > 0 ? Tails.chiSquared(z * z, 1) / 2 : 1,
              slope.map(ContrastResult::significantFdr).orElse(0),
              shiftQ,
              study.isShippedScore(study.indices().names().indexOf(names.get(k)))));
    }
    return new MotionEffects(
        List.copyOf(slopes),
        List.copyOf(evidence),
        covariates(data, model, indices, contrasts, threads));
  }

  /** Each scan's residual variance under OLS, with every feature counting alike. */
  private static double[] noise(FeatureData sample, Design design) {
    WhitenedModel ols = WhitenedModel.ols(design);
    double[] noise = new double[design.scanCount()];
    for (double[] residuals : FeatureSample.unitResiduals(ols.fit(FeatureSample.read(sample)))) {
      Rows.addProduct(noise, residuals, residuals, noise.length);
    }
    double[] leverage = ols.leverage();
    Arrays.setAll(noise, i -> noise[i] / Math.max(1e-3, 1 - leverage[i]));
    return noise;
  }

  /** Empty if the design explains the values without holding them, or the people are too few. */
  private static Optional<ContrastResult> slope(
      FeatureData data, WhitenedModel model, String name, double[] values, int threads) {
    Design design = model.design().withNuisance(List.of(name), new double[][] {values});
    double[] row =
        Arrays.stream(design.columns())
            .mapToDouble(x -> MotionRegression.factorOf(x, values))
            .toArray();
    if (Arrays.stream(row).allMatch(weight -> weight == 0)) {
      return Optional.empty();
    }
    WhitenedModel extended = model.withDesign(design);
    InferenceOptions holm = InferenceOptions.defaults().withRandomFields(true).withThreads(threads);
    return measure(
            data,
            extended,
            List.of(new Contrast(name, name, new double[][] {row}, List.of())),
            threads)
        .stream()
        .map(measured -> measured.result(data, Optional.empty(), holm))
        .findFirst();
  }

  private static List<CovariateEstimate> covariates(
      FeatureData data,
      WhitenedModel model,
      MotionIndices indices,
      List<Contrast> contrasts,
      int threads) {
    if (contrasts.isEmpty()) {
      return List.of();
    }
    Design design = model.design().withNuisance(indices.names(), indices.polynomial(1));
    List<Contrast> padded =
        contrasts.stream().map(c -> MotionRegression.padded(c, design.columnCount())).toList();
    return measure(data, model.withDesign(design), padded, threads).stream()
        .map(
            m ->
                new CovariateEstimate(
                    m.test.contrast(), m.effects, m.standardError, m.statistic, m.df))
        .toList();
  }

  private static List<Measurements> measure(
      FeatureData data, WhitenedModel model, List<Contrast> contrasts, int threads) {
    List<ContrastTest> tests =
        contrasts.stream()
            .map(model::test)
            .filter(ContrastTest::isTestable)
            .map(test -> test.moderated(data))
            .toList();
    return ContrastFitter.measure(data, model, tests, threads, false, List.of()).tests();
  }
}
