package org.motionqi.infer.archive;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Version;
import org.motionqi.infer.Measure;
import org.motionqi.infer.MotionPeak;
import org.motionqi.infer.RegionScore;
import org.motionqi.model.Geometry;
import org.motionqi.model.network.Precision;

/**
 * The outcome for one scan, written after all its files.
 *
 * @param motionqiVersion the release that made it
 * @param settingsKey the {@link Settings#key} that it was made with
 * @param message why it failed, or empty
 * @param kind null for a failure, and where an earlier release did not note it
 * @param gradable whether the model's thresholds hold for the scan
 * @param precision depends on the processor, and moves a score so little that it is no setting
 * @param fileBytes the size of each file that was written
 */
record SavedOutcome(
    String motionqiVersion,
    String settingsKey,
    Content content,
    Outcome outcome,
    String message,
    double motionScore,
    double roiMm3,
    Map<Measure, Double> measures,
    List<RegionScore> regions,
    List<String> warnings,
    @Nullable Geometry kind,
    boolean gradable,
    @Nullable String voxelSize,
    @Nullable MotionPeak peak,
    Precision precision,
    Map<ScanFiles.Product, Long> fileBytes) {
  enum Outcome {
    SCORED,
    /** Failed, and will fail again until the file changes. */
    UNUSABLE,
    /** Failed for want of memory, of a permission or of a program. */
    TRY_AGAIN
  }

  static SavedOutcome failure(
      String settingsKey, Content content, Outcome outcome, String message) {
    return new SavedOutcome(
        Version.current(),
        settingsKey,
        content,
        outcome,
        message,
        Double.NaN,
        Double.NaN,
        Map.of(),
        List.of(),
        List.of(),
        null,
        false,
        null,
        null,
        Precision.FLOAT32,
        Map.of());
  }

  /** Stands in for a scan that has no outcome yet. */
  static SavedOutcome unfinished(Entry scan) {
    return failure(
        "",
        new Content("", "", ""),
        Outcome.TRY_AGAIN,
        scan.image() + ": has not been scored yet. Run its shard, or the same command again.");
  }

  /** Stands in for this score in a table of another release's scores. */
  SavedOutcome outdated(Entry scan) {
    return failure(
        "",
        content,
        Outcome.TRY_AGAIN,
        scan.image()
            + ": was scored by motionqi "
            + motionqiVersion
            + ", whose scores cannot be compared with the others. Score it again into this folder."
            + " The old score is in "
            + Store.EARLIER_TABLE
            + ".");
  }

  /** Whether this release made it. */
  boolean isOurs() {
    return motionqiVersion.equals(Version.current());
  }

  boolean scored() {
    return outcome == Outcome.SCORED;
  }
}
