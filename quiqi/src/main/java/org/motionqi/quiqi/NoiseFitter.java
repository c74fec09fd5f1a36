package org.motionqi.quiqi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Progress;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.design.Factor;
import org.motionqi.quiqi.diagnostics.Diagnoser;
import org.motionqi.quiqi.diagnostics.Diagnostics;
import org.motionqi.quiqi.diagnostics.FeatureScales;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.FeatureSample;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.glm.ScanCovariance;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.noise.MotionIndices;
import org.motionqi.quiqi.noise.NoiseFit;
import org.motionqi.quiqi.noise.NoiseModel;
import org.motionqi.quiqi.noise.PooledResiduals;
import org.motionqi.quiqi.noise.Reml;
import org.motionqi.quiqi.noise.RisingVariance;
import org.motionqi.quiqi.noise.WeightError;
import org.motionqi.quiqi.study.FeatureSet;
import org.motionqi.quiqi.study.Study;

/** Fits and diagnoses noise models of one feature set, and makes no pass over the data twice. */
final class NoiseFitter {
  /** The levels of a factor get variances of their own only if they average this many scans. */
  private static final int SCANS_PER_LEVEL = 5;

  final Study study;
  final FeatureData data;
  final Design design;

  /** Null if the scans are independent. */
  final @Nullable Persons persons;

  final NoiseFit ols;
  final int threads;

  private final Progress progress;
  private final IdentityHashMap<NoiseFit, MotionIndices> sources = new IdentityHashMap<>();
  private final IdentityHashMap<NoiseFit, Diagnostics> diagnoses = new IdentityHashMap<>();
  private @Nullable PooledResiduals pooled;
  private @Nullable FeatureData pooledData;
  private @Nullable Diagnoser diagnoser;

  NoiseFitter(Study study, FeatureSet features, Progress progress) {
    this(study, features.data(), study.design(), study.options().threads(), progress);
  }

  /** With other data or another design over the study's scans. */
  NoiseFitter(Study study, FeatureData data, Design design, int threads, Progress progress) {
    this.study = study;
    this.progress = progress;
    this.data = data;
    this.design = design;
    this.threads = threads;
    persons = study.personOfScan().map(Persons::new).orElse(null);
    ols = NoiseFit.ols(study.scanCount());
  }

  /** The variances that the study's options lead to. */
  NoiseFit weights(MotionIndices indices) {
    return study.options().estimatesVariance()
        ? estimate(indices)
        : study.givenVariance().map(given -> Reml.given(pooled(), given)).orElse(ols);
  }

  /** By REML, with the study's powers if it has any. */
  NoiseFit estimate(MotionIndices indices) {
    return study
        .options()
        .noiseModel()
        .map(model -> fit(indices, model))
        .orElseGet(() -> automatic(indices));
  }

  NoiseFit automatic(MotionIndices indices) {
    double dependence = FeatureSample.dependence(pooledData(), WhitenedModel.ols(design));
    return RisingVariance.fit(
        pooled(),
        variance -> PooledResiduals.of(pooledData(), WhitenedModel.of(design, variance), threads),
        indices,
        factors(indices),
        persons,
        dependence);
  }

  NoiseFit fit(MotionIndices indices, NoiseModel model) {
    NoiseFit fit = Reml.fit(pooled(), indices, model, persons);
    sources.put(fit, indices);
    return fit;
  }

  /**
   * The variance groups, the study's site and groups, and any group that was added to its design.
   */
  private List<Factor> factors(MotionIndices indices) {
    List<Factor> found = new ArrayList<>(study.groups());
    study.site().ifPresent(found::add);
    double[][] columns = design.columns();
    for (int j = study.design().columnCount(); j < columns.length; j++) {
      if (Arrays.stream(columns[j]).distinct().limit(3).count() == 2) {
        List<String> labels = Arrays.stream(columns[j]).mapToObj(Covariates::label).toList();
        found.add(Factor.of(design.columnNames().get(j), labels));
      }
    }
    Map<String, Factor> byName = new LinkedHashMap<>();
    indices.groups().ifPresent(groups -> byName.put(groups.name(), groups));
    found.stream()
        .filter(factor -> factor.levels().size() > 1)
        .filter(factor -> factor.levels().size() * SCANS_PER_LEVEL <= design.scanCount())
        .forEach(factor -> byName.putIfAbsent(factor.name(), factor));
    return List.copyOf(byName.values());
  }

  /**
   * The share by which the variance of t grows because the weights come from the same residuals:
   * about twice the mean sampling variance of ln v, which is scatter × (k − 1) / (n − p − k).
   */
  double overfit(NoiseFit fit) {
    long used = fit.hyperparameters().stream().filter(lambda -> lambda.value() != 0).count();
    if (used < 2) {
      return 0;
    }
    WhitenedModel model = model(fit);
    return 2 * pooled().scatter(model) * (used - 1) / (model.residualDf() - used);
  }

  /** The model with a fit's variances, taken as known. */
  WhitenedModel model(NoiseFit fit) {
    return WhitenedModel.of(design, covariance(fit));
  }

  /**
   * The model to test with. Powers that the user chose keep the papers' t, on degrees of freedom
   * that allow for the error of the weights. All other estimated weights get the sandwich.
   */
  WhitenedModel testedModel(NoiseFit fit) {
    boolean groupsAlone =
        persons == null && study.indices().names().isEmpty() && !study.options().trustsVariances();
    if (fit.isAutomatic() || (groupsAlone && fit.model().isPresent())) {
      return WhitenedModel.studentised(design, covariance(fit));
    }
    WhitenedModel model = model(fit);
    MotionIndices indices = sources.get(fit);
    return indices == null || persons != null
        ? model
        : model.withWeightErrors(
            WeightError.of(data.hasGaps() ? pooledData() : data, model, indices, fit));
  }

  private ScanCovariance covariance(NoiseFit fit) {
    return new ScanCovariance(fit.variance(), persons, fit.personVariance());
  }

  /** Whether a fit's model is that of OLS. */
  static boolean isOls(NoiseFit fit) {
    return !fit.isWeighted() && fit.personVariance() == 0;
  }

  Diagnostics diagnose(NoiseFit fit) {
    return diagnoses.computeIfAbsent(
        isOls(fit) ? ols : fit,
        key -> isOls(key) ? diagnoser().ols(block -> {}) : diagnoser().diagnose(model(key)));
  }

  /** The t or F of each contrast by OLS, from the pass that diagnoses OLS. */
  List<double[]> olsStatistics() {
    WhitenedModel model = model(ols);
    List<ContrastTest> tests = study.contrasts().stream().map(model::test).toList();
    if (data.hasGaps()) {
      return ContrastFitter.measure(data, model, tests, threads, false, List.of()).tests().stream()
          .map(measured -> measured.statistic)
          .toList();
    }
    List<double[]> statistics = tests.stream().map(t -> new double[data.featureCount()]).toList();
    Consumer<BlockFit> reader =
        fit -> {
          for (int c = 0; c < tests.size(); c++) {
            tests.get(c).statistic(fit, statistics.get(c));
          }
        };
    diagnoses.put(ols, diagnoser().ols(reader));
    return statistics;
  }

  /**
   * The checks of any data and design over some of the study's scans, given in ascending order.
   *
   * @param asPublished see {@link FeatureScales#of}
   */
  Diagnoser diagnoser(FeatureData checked, Design other, int[] scans, boolean asPublished) {
    MotionIndices indices = diagnosticIndices();
    double[] all = FeatureScales.of(checked, other, asPublished, threads);
    double[] scales = new double[all.length];
    IntStream.of(checked.mostComplete()).forEach(j -> scales[j] = all[j]);
    return new Diagnoser(
        checked,
        other,
        scans.length == study.scanCount() ? indices : indices.selectScans(scans),
        factors(indices).stream()
            .map(
                factor ->
                    new Factor(
                        factor.name(),
                        factor.levels(),
                        IntStream.of(scans).map(i -> factor.levelOfScan()[i]).toArray()))
            .toList(),
        scales,
        IntStream.of(scans).mapToObj(study.scanIds()::get).toList(),
        threads);
  }

  /** The study's indices; variances that the user gave stand in where there are none. */
  private MotionIndices diagnosticIndices() {
    MotionIndices indices = study.indices();
    return study
        .givenVariance()
        .filter(variance -> indices.names().isEmpty())
        .filter(
            variance -> Arrays.stream(variance).anyMatch(v -> Math.abs(v / variance[0] - 1) > 1e-9))
        .map(variance -> indices.and("variance", variance))
        .orElse(indices);
  }

  InferenceOptions inferenceOptions() {
    var options = study.options();
    return InferenceOptions.defaults()
        .withPermutations(options.permutations())
        .withRandomFields(options.randomFields())
        .withClusterFormingP(options.clusterFormingP())
        .withTfce(options.tfce())
        .withSeed(options.seed())
        .withThreads(threads)
        .withProgress(progress);
  }

  /** The features that the weights come from: all but the odd ones, or with powers all. */
  FeatureData pooledData() {
    if (pooledData == null) {
      pooledData = data.hasGaps() ? data.selectFeatures(data.mostComplete()) : data;
      if (data.space().isEmpty() && !study.options().trustsVariances()) {
        double[] scales = FeatureScales.of(pooledData, design, false, threads);
        pooledData =
            pooledData.selectFeatures(
                IntStream.range(0, scales.length).filter(j -> scales[j] > 0).toArray());
      }
    }
    return pooledData;
  }

  private PooledResiduals pooled() {
    if (pooled == null) {
      pooled = PooledResiduals.of(pooledData(), design, threads);
    }
    return pooled;
  }

  private Diagnoser diagnoser() {
    if (diagnoser == null) {
      diagnoser =
          diagnoser(
              data,
              design,
              IntStream.range(0, study.scanCount()).toArray(),
              study.options().trustsVariances());
    }
    return diagnoser;
  }
}
