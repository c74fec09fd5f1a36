package org.motionqi.quiqi;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.motionqi.core.Api;
import org.motionqi.core.Progress;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.diagnostics.Diagnostics;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.noise.NoiseFit;
import org.motionqi.quiqi.study.FeatureSet;
import org.motionqi.quiqi.study.Study;

/**
 * The weighted group analysis of Lutti et al. (2022): variances by REML, weighted least squares,
 * inference, and diagnostics with and without the weights.
 *
 * <pre>{@code
 * StudyFiles files = StudyFiles.table(participants).withTable(scores).withData(thickness);
 * AnalysisOptions options =
 *     AnalysisOptions.design("age + sex").withMdi("motion_score").withContrast("ageing=age");
 * try (Study study = Study.load(files, options, Progress.NONE)) {
 *   AnalysisFiles.write(Analysis.run(study, Progress.NONE), folder);
 * }
 * }</pre>
 *
 * <p>Weights correct unequal variance, and not a bias that motion causes: {@link
 * AnalysisResult#findings} says which effects outlast that, and which it hides.
 */
@Api
public final class Analysis {
  private static final int STEPS = 4;

  private Analysis() {}

  /**
   * Analyses each of the study's feature sets on its own: one for table data, one for each mask.
   */
  public static List<AnalysisResult> run(Study study, Progress progress) {
    return run(study, Optional.empty(), progress);
  }

  /** The same, with an atlas in the space of the maps that names the clusters. */
  public static List<AnalysisResult> run(Study study, Atlas atlas, Progress progress) {
    study.featureSets().forEach(features -> atlas.check(features.data()));
    return run(study, Optional.of(atlas), progress);
  }

  private static List<AnalysisResult> run(Study study, Optional<Atlas> atlas, Progress progress) {
    List<String> ofIndices = AnalysisWarnings.ofIndices(study);
    ofIndices.forEach(progress::warn);
    return study.featureSets().stream()
        .map(features -> run(study, features, atlas, ofIndices, progress))
        .toList();
  }

  private static AnalysisResult run(
      Study study,
      FeatureSet features,
      Optional<Atlas> atlas,
      List<String> ofIndices,
      Progress progress) {
    String stage = ("Analysing " + features.data().name()).strip();
    NoiseFitter fitter = new NoiseFitter(study, features, progress);
    progress.update(stage, 0, STEPS, "weights");
    NoiseFit noise = fitter.weights(study.indices());

    progress.update(stage, 1, STEPS, "diagnostics");
    Optional<List<double[]>> unweighted =
        NoiseFitter.isOls(noise) ? Optional.empty() : Optional.of(fitter.olsStatistics());
    Diagnostics ols = fitter.diagnose(fitter.ols);
    Diagnostics wls = fitter.diagnose(noise);

    progress.update(stage, 2, STEPS, "contrasts");
    WhitenedModel model = fitter.testedModel(noise);
    FeatureData data = features.data();
    InferenceOptions options = fitter.inferenceOptions();
    // The fitter's last use: it holds a copy of the residuals, and resampling needs the room.
    List<String> ofOverfit = AnalysisWarnings.ofOverfit(fitter, noise);
    var fitted = ContrastFitter.fit(data, model, study.contrasts(), options);
    List<double[]> olsStatistics =
        unweighted.orElseGet(
            () -> fitted.contrasts().stream().map(ContrastResult::statistic).toList());

    progress.update(stage, 3, STEPS, "beyond motion");
    MotionEffects motion =
        MotionEffects.of(study, data, model, study.indices(), study.contrasts(), options.threads());
    List<BeyondMotion> beyond =
        MotionBias.beyond(
            study, data, model, study.indices(), motion.evidence(), fitted.contrasts(), options);
    progress.update(stage, STEPS, STEPS, "");

    List<String> own = new ArrayList<>(AnalysisWarnings.ofWeights(study, noise, wls));
    own.addAll(BiasWarnings.ofResults(study, fitted.contrasts(), motion.evidence(), beyond));
    own.addAll(ofOverfit);
    own.addAll(AnalysisWarnings.ofDf(study, fitted.contrasts()));
    own.addAll(AnalysisWarnings.ofSingleScans(study, fitted.contrasts()));
    own.addAll(AnalysisWarnings.ofDirection(study, ols));
    fitted
        .smoothness()
        .filter(known -> study.options().randomFields())
        .ifPresent(smoothness -> own.addAll(smoothness.warnings()));
    String prefix = features.data().name().isEmpty() ? "" : features.data().name() + ": ";
    own.forEach(warning -> progress.warn(prefix + warning));
    List<String> warnings = new ArrayList<>(study.warnings());
    warnings.addAll(ofIndices);
    warnings.addAll(own);
    return new AnalysisResult(
        study,
        features,
        noise,
        ols,
        wls,
        fitted.contrasts(),
        olsStatistics,
        fitted.smoothness(),
        AnalysisWarnings.notes(study, features, ols),
        List.copyOf(warnings),
        beyond,
        motion.slopes(),
        motion.evidence(),
        motion.covariates(),
        atlas);
  }
}
