package org.motionqi.quiqi;

import java.util.List;
import java.util.Optional;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.data.Gaps;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.inference.Smoothness;
import org.motionqi.quiqi.inference.SmoothnessEstimator;

/** Tests all contrasts of one model, and for maps finds the smoothness, in one pass. */
final class ContrastFitter {
  /** The contrasts' results, and the smoothness of maps. */
  record Fitted(List<ContrastResult> contrasts, Optional<Smoothness> smoothness) {}

  /** The same before any p-value. */
  record Measured(List<Measurements> tests, Optional<Smoothness> smoothness) {}

  private ContrastFitter() {}

  static Fitted fit(
      FeatureData data, WhitenedModel model, List<Contrast> contrasts, InferenceOptions options) {
    List<ContrastTest> tests =
        contrasts.stream().map(c -> model.test(c).checked().moderated(data)).toList();
    Measured measured = measure(data, model, tests, options.threads(), true, List.of());
    return new Fitted(
        measured.tests().stream().map(m -> m.result(data, measured.smoothness(), options)).toList(),
        measured.smoothness());
  }

  /**
   * Makes some tests of a model on every feature.
   *
   * @param withSmoothness whether to find that of maps
   * @param paths are shown each fit too
   */
  static Measured measure(
      FeatureData data,
      WhitenedModel model,
      List<ContrastTest> tests,
      int threads,
      boolean withSmoothness,
      List<CorrectionPath> paths) {
    List<Measurements> measured =
        tests.stream().map(test -> new Measurements(data.featureCount(), model, test)).toList();
    Optional<SmoothnessEstimator> estimator =
        data.space()
            .filter(space -> withSmoothness)
            .map(space -> new SmoothnessEstimator(space, data.scanCount()));
    data.<BlockFit>reduceBlocks(
        threads,
        () ->
            block -> {
              List<Gaps.Part> parts = data.partsWithGaps(block);
              BlockFit fit = model.fit(block);
              measured.forEach(test -> test.add(fit));
              paths.forEach(path -> path.add(fit));
              for (Gaps.Part part : parts) {
                GapFit own = new GapFit(model, part);
                measured.forEach(test -> test.replace(own));
                paths.forEach(path -> path.replace(own));
              }
              return fit;
            },
        fit -> estimator.ifPresent(smoothness -> smoothness.add(fit)));
    return new Measured(measured, estimator.map(SmoothnessEstimator::result));
  }
}
