package org.motionqi.infer.archive;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.motionqi.model.Geometry;
import org.motionqi.model.network.Precision;

/** Saved results with no scan behind them. */
final class Outcomes {
  private Outcomes() {}

  /** It can be graded if it has a kind. */
  static SavedOutcome scored(double score, @Nullable Geometry kind, @Nullable String voxelSize) {
    return new SavedOutcome(
        "",
        "",
        new Content("", "", ""),
        SavedOutcome.Outcome.SCORED,
        "",
        score,
        1,
        Map.of(),
        List.of(),
        List.of(),
        kind,
        kind != null,
        voxelSize,
        null,
        Precision.FLOAT32,
        Map.of());
  }
}
