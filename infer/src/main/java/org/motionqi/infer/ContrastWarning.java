package org.motionqi.infer;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.imaging.quality.DomainWarning;
import org.motionqi.model.MotionModel;

/** Whether a scan's contrast, as it is stated and as it looks, is one that the models know. */
final class ContrastWarning {
  private ContrastWarning() {}

  /** The sentences of a scan's warnings, with that on its contrast suited to the models. */
  static List<String> among(
      List<DomainWarning> found, @Nullable ImageContrast stated, List<MotionModel> models) {
    boolean looksT1 = found.stream().noneMatch(w -> w.kind() == DomainWarning.Kind.NOT_T1);
    boolean anyContrast = models.stream().allMatch(MotionModel::anyContrast);
    return Stream.concat(
            of(stated, looksT1, anyContrast).stream(),
            found.stream()
                .filter(warning -> warning.kind() != DomainWarning.Kind.NOT_T1)
                .map(DomainWarning::message))
        .toList();
  }

  private static Optional<String> of(
      @Nullable ImageContrast stated, boolean looksT1, boolean anyContrast) {
    if (stated != null && anyContrast) {
      return Optional.empty();
    }
    if (stated != null && stated != ImageContrast.T1W) {
      return Optional.of(
          "The scan is "
              + stated.label()
              + ", and the model is known to serve T1w alone, so the score may follow the contrast.");
    }
    if (looksT1) {
      return Optional.empty();
    }
    return Optional.of(
        "White matter is not brighter than the cortex, so the scan does not look T1-weighted, and "
            + (anyContrast
                ? "nothing states its contrast: put that in its name, as in _T2w."
                : "the model knows no other contrast."));
  }
}
