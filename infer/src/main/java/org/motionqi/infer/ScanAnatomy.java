package org.motionqi.infer;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Parallel;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Lobes;
import org.motionqi.imaging.anatomy.Morphology;
import org.motionqi.imaging.anatomy.Segmentation;
import org.motionqi.imaging.anatomy.Tissues;
import org.motionqi.imaging.quality.ClassicIndices;
import org.motionqi.imaging.quality.DomainCheck;
import org.motionqi.imaging.quality.DomainWarning;

/**
 * What is found out about a scan without the network. It keeps little of the scan's tissues, so
 * that the rest is gone before the network runs.
 *
 * @param brain the voxels that set the scale of the intensities
 * @param region the ROI
 * @param labelled the cortex of the scan's segmentation, if it has one that fits
 * @param looksT1 empty if the scan does not show its tissues
 */
record ScanAnatomy(
    Mask brain,
    Mask region,
    @Nullable Mask labelled,
    Optional<Lobes> lobes,
    Optional<Boolean> looksT1,
    Map<Measure, Double> measures) {
  /** A mask that lies less than this in the brain belongs to another image. */
  private static final double LEAST_SHARE_IN_BRAIN = 0.6;

  private static final double DOUBTFUL_SHARE_IN_BRAIN = 0.85;

  /**
   * Finds the brain and the ROI, and refuses a scan that has none.
   *
   * @param given the user's ROI on the scan's grid, if the kind is {@link RoiKind#FILE}
   */
  static ScanAnatomy of(
      Volume scan,
      RoiKind kind,
      @Nullable Mask given,
      @Nullable Segmentation labels,
      int threads,
      Doubts doubts) {
    Tissues tissues = Tissues.of(scan);
    List<DomainWarning> found = new ArrayList<>();
    Map<Measure, Double> measures = new EnumMap<>(Measure.class);
    // The two halves take about as long as each other.
    Parallel.runAll(
        threads,
        List.of(
            () -> {
              // First what the other half does not need, so that neither waits.
              tissues.findings();
              found.addAll(DomainCheck.of(scan, tissues));
            },
            () -> measures.putAll(measures(ClassicIndices.of(scan, tissues)))));

    boolean noBrain = DomainCheck.foundNoBrain(tissues);
    if (noBrain && given != null) {
      return withoutBrain(scan, given, doubts);
    }
    DomainCheck.wrongVoxelSize(scan.grid(), tissues)
        .ifPresent(
            cause -> {
              throw MotionqiException.badData(cause);
            });
    if (noBrain) {
      throw MotionqiException.badData(
          "no plausible brain was found: the image has neither the pattern of a brain, nor a skull,"
              + " nor the shape of a stripped brain. Check that it is an anatomical scan of a head,"
              + " with the right voxel size in its header. If it is, give a mask with --roi FILE.");
    }
    for (DomainWarning warning : found) {
      if (concernsEveryModel(warning.kind(), kind)) {
        doubts.add(warning.message());
      }
    }
    Mask labelled = labels == null ? null : labels.cortex();
    if (labelled != null && !fits(labelled, tissues, kind, doubts)) {
      labelled = null;
    }
    Mask region = given == null ? region(kind, tissues, labelled) : check(given, tissues, doubts);
    return new ScanAnatomy(
        given != null && Tissues.isThinSlab(scan.grid()) ? given : tissues.brain(),
        region,
        labelled,
        // The outline of a stripped brain fits about as well back to front.
        Optional.of(tissues.lobes())
            .filter(unused -> tissues.showsTissues() || !tissues.isSkullStripped()),
        tissues.showsTissues() ? Optional.of(tissues.looksT1Weighted()) : Optional.empty(),
        measures);
  }

  /** The user's ROI stands in for the brain. */
  private static ScanAnatomy withoutBrain(Volume scan, Mask region, Doubts doubts) {
    doubts.add("No brain was found in the scan. Check in the report that the ROI lies in one.");
    ClassicIndices indices = ClassicIndices.of(scan, region, Mask.empty(scan.grid()));
    return new ScanAnatomy(
        region, region, null, Optional.empty(), Optional.empty(), measures(indices));
  }

  /** {@link ModelDomain} judges the contrast and the voxels. A user's ROI may cover any part. */
  private static boolean concernsEveryModel(DomainWarning.Kind warning, RoiKind roi) {
    return switch (warning) {
      case NOT_T1, THICK_SLICES -> false;
      case PARTIAL_COVERAGE -> roi != RoiKind.FILE;
      case INTERPOLATED_OR_DENOISED, IMPLAUSIBLE_MASK -> true;
    };
  }

  private static Map<Measure, Double> measures(ClassicIndices indices) {
    return Map.of(
        Measure.TENENGRAD, indices.tenengrad(),
        Measure.AVERAGE_EDGE_STRENGTH, indices.averageEdgeStrength(),
        Measure.BACKGROUND_NOISE, indices.backgroundNoise().orElse(Double.NaN));
  }

  private static Mask region(RoiKind kind, Tissues tissues, @Nullable Mask labelled) {
    if (kind != RoiKind.FREESURFER_CORTEX) {
      return ScanChecks.region(
          kind == RoiKind.BRAIN ? tissues.brain() : tissues.cortex(),
          "no cortex was found. Check that the scan shows a brain, or choose --roi brain.");
    }
    if (labelled == null) {
      throw MotionqiException.badData(
          "has no FreeSurfer segmentation. Give one, or choose --roi brain.");
    }
    return labelled;
  }

  private static Mask check(Mask given, Tissues tissues, Doubts doubts) {
    double share = shareInside(given, tissues.brain());
    if (share < LEAST_SHARE_IN_BRAIN) {
      doubts.addAgainstGrade(
          "Only "
              + percent(share)
              + " of the ROI lies in the brain. Check that the mask is in this scan's space.");
    }
    return given;
  }

  private static boolean fits(Mask cortex, Tissues tissues, RoiKind kind, Doubts doubts) {
    double share = shareInside(cortex, tissues.brain());
    String finding = percent(share) + " of the segmentation's cortex lies in the brain";
    if (share >= LEAST_SHARE_IN_BRAIN) {
      if (share < DOUBTFUL_SHARE_IN_BRAIN) {
        doubts.add("Only " + finding + ". Check that it was made from this scan.");
      }
      return true;
    }
    if (kind == RoiKind.FREESURFER_CORTEX) {
      throw MotionqiException.badData(
          "only " + finding + ". Give the one made from this scan, or choose --roi brain.");
    }
    doubts.add("Only " + finding + ", so there are no scores by region.");
    return false;
  }

  private static double shareInside(Mask part, Mask whole) {
    return Morphology.intersection(part, whole).count() / Math.max(1.0, part.count());
  }

  private static String percent(double share) {
    return Math.round(100 * share) + "%";
  }
}
