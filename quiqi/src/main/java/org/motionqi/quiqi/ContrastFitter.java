package org.motionqi.quiqi;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.inference.Smoothness;
import org.motionqi.quiqi.inference.SmoothnessEstimator;

/** Tests all contrasts of one model, and for images finds the smoothness, in one pass. */
final class ContrastFitter {
  /** The contrasts' results, and the smoothness of image data. */
  record Fitted(List<ContrastResult> contrasts, Optional<Smoothness> smoothness) {}

  private ContrastFitter() {}

  static Fitted fit(
      FeatureData data, WhitenedModel model, List<Contrast> contrasts, InferenceOptions options) {
    List<Measurements> measured =
        contrasts.stream()
            .map(c -> new Measurements(data, model, model.test(c).checked()))
            .toList();
    Optional<Smoothness> smoothness =
        pass(data, model, options.threads(), fit -> measured.forEach(test -> test.add(fit)));
    return new Fitted(
        measured.stream().map(m -> m.result(m.p(options.threads()), smoothness, options)).toList(),
        smoothness);
  }

  /** Hands each block's fit to a reader, on any thread, and returns the smoothness of maps. */
  static Optional<Smoothness> pass(
      FeatureData data, WhitenedModel model, int threads, Consumer<BlockFit> reader) {
    Optional<SmoothnessEstimator> estimator =
        data.space().map(space -> new SmoothnessEstimator(space, data.scanCount()));
    data.<BlockFit>reduceBlocks(
        threads,
        () ->
            block -> {
              BlockFit fit = model.fit(block);
              reader.accept(fit);
              return fit;
            },
        fit -> estimator.ifPresent(smoothness -> smoothness.add(fit)));
    return estimator.map(SmoothnessEstimator::result);
  }
}
