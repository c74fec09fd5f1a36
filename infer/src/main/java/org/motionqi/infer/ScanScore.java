package org.motionqi.infer;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.model.GradeThresholds;
import org.motionqi.model.MotionMap;
import org.motionqi.model.network.Precision;

/** One scan's motion score, with the images behind it, all on the scan's own grid. */
public final class ScanScore {
  private final Volume scan;
  private final MotionMap map;
  private final Mask roi;
  private final RoiKind roiKind;
  private final double motionScore;
  private final Details details;

  record Details(
      Map<Measure, Double> measures,
      List<RegionScore> regions,
      List<String> warnings,
      Optional<GradeThresholds> thresholds,
      MotionPeak peak,
      Precision precision) {}

  ScanScore(Volume scan, MotionMap map, Mask roi, RoiKind roiKind, Details details) {
    this.scan = scan;
    this.map = map;
    this.roi = roi;
    this.roiKind = roiKind;
    this.motionScore = map.meanIn(roi);
    this.details = details;
  }

  /** The mean of {@link #map} over {@link #roi}, from 0 (still) to 1. */
  public double motionScore() {
    return motionScore;
  }

  /**
   * The grade, by the model's own thresholds.
   *
   * @return empty if the model has none, or if a warning says that they do not hold for this scan
   */
  public Optional<MotionGrade> grade() {
    return details
        .thresholds()
        .map(from -> MotionGrade.of(motionScore, from.mild(), from.severe()));
  }

  /** Where the ROI shows most motion. */
  public MotionPeak peak() {
    return details.peak();
  }

  /** The precision in which the network ran. */
  public Precision precision() {
    return details.precision();
  }

  /** The scan as it was scored: zero where it was not finite, and with z-scoring undone. */
  public Volume scan() {
    return scan;
  }

  /** The probability of motion; zero outside the brain and the ROI. */
  public Volume map() {
    return map.probability();
  }

  /** The map's standard deviation over dropout samples, if there were any. */
  public Optional<Volume> uncertainty() {
    return map.uncertainty();
  }

  public Mask roi() {
    return roi;
  }

  public RoiKind roiKind() {
    return roiKind;
  }

  /** A further number; NaN where it cannot be had. */
  public double measure(Measure measure) {
    return details.measures().getOrDefault(measure, Double.NaN);
  }

  /** The score in each region of the segmentation; empty without one. */
  public List<RegionScore> regions() {
    return List.copyOf(details.regions());
  }

  /** Reasons to doubt the score, as sentences. */
  public List<String> warnings() {
    return List.copyOf(details.warnings());
  }
}
