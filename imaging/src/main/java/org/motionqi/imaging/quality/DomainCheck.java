package org.motionqi.imaging.quality;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Findings;
import org.motionqi.imaging.anatomy.Tissues;
import org.motionqi.imaging.quality.DomainWarning.Kind;

/**
 * Tells whether a scan is of the kind that the shipped model knows: a T1-weighted whole brain with
 * voxels near 1 mm, as it left the scanner. The checks catch clear cases; a scan with no warning is
 * not thereby shown to be in domain.
 */
public final class DomainCheck {
  /** A voxel with a longer side than this is not one of a 3D scan of about 1 mm. */
  public static final double COARSEST_MM = 1.75;

  private static final double LEAST_FLATNESS = 0.06;
  private static final double LEAST_BEST_FLATNESS = 0.14;

  /** Upsampling along one axis leaves it far smoother than the best of the others. */
  private static final double LEAST_FLATNESS_RATIO = 0.28;

  private static final double LEAST_NOISE = 0.0022;
  private static final double MOST_REPEATS = 0.1;
  private static final double SMALLEST_BRAIN_ML = 300;
  private static final double LARGEST_BRAIN_ML = 2200;
  private static final double LEAST_CORTEX_SHARE = 0.35;
  private static final double LARGEST_CUT_CM2 = 10;
  private static final double LARGEST_STRETCH = 1.3;
  private static final double LARGEST_TILT_DEGREES = 65;

  // Of Findings.size. Scale models have 0.25 and more, and a header in centimetres gives 0.1.
  private static final double SMALLEST_SIZE = 0.17;
  private static final double LARGEST_SIZE = 1.35;

  // What confirms voxels of 1 mm where the header states none: the brain is an ordinary adult's.
  private static final double ORDINARY_SIZE_RANGE = 0.1;
  private static final double ORDINARY_STRETCH = 1.2;

  /** A field of view under this length holds no real head, but may hold a scale model of one. */
  private static final double SMALLEST_VIEW_MM = 150;

  /** A flat end counts as a cut from this share of the brain's widest parallel section. */
  private static final double CUT_SHARE = 0.25;

  private DomainCheck() {}

  /** The warnings for a scan and its tissue estimate: at most one of each kind, in their order. */
  public static List<DomainWarning> of(Volume scan, Tissues tissues) {
    if (!scan.grid().matches(tissues.brain().grid())) {
      throw new IllegalArgumentException("The tissues are not those of this scan");
    }
    List<DomainWarning> warnings = new ArrayList<>();
    contrast(scan, tissues).ifPresent(warnings::add);
    Optional<DomainWarning> thick = thickness(scan.grid());
    thick.ifPresent(warnings::add);
    coverage(tissues).ifPresent(warnings::add);
    // Scanners filter and interpolate nearly every 2D scan, so there is no original to ask for.
    if (thick.isEmpty()) {
      processing(scan, tissues).ifPresent(warnings::add);
    }
    List<String> doubts = new ArrayList<>();
    header(scan.grid(), tissues).or(() -> plausibility(tissues)).ifPresent(doubts::add);
    mass(tissues.findings()).ifPresent(doubts::add);
    if (!doubts.isEmpty()) {
      warnings.add(new DomainWarning(Kind.IMPLAUSIBLE_MASK, String.join(" ", doubts)));
    }
    return List.copyOf(warnings);
  }

  /**
   * Whether the intensities are Hounsfield units, with or without an offset of 1,024, or a CT's
   * brain window.
   */
  public static boolean isCt(Volume scan) {
    return Hounsfield.fits(scan);
  }

  /**
   * Whether the estimate is so unlike a brain that nothing should be measured in it. That is never
   * said of a field of view too small for a real head, which only draws a warning.
   */
  public static boolean foundNoBrain(Tissues tissues) {
    Grid grid = tissues.brain().grid();
    boolean lifeSize =
        IntStream.range(0, 3).anyMatch(a -> grid.size(a) * grid.voxelSizeMm(a) > SMALLEST_VIEW_MM);
    return lifeSize ? !tissues.isBrain() : tissues.brain().count() == 0;
  }

  /**
   * Why the voxel size in the header cannot be the true one, if the brain shows that. The text
   * follows a file's name.
   */
  public static Optional<String> wrongVoxelSize(Grid grid, Tissues tissues) {
    Findings findings = tissues.findings();
    String remedy = " Put the true voxel size into the header, or convert the scan again.";
    if (isIdentity(grid.voxelToWorld())
        && (foundNoBrain(tissues)
            || Math.abs(findings.size() - 1) > ORDINARY_SIZE_RANGE
            || findings.stretch() > ORDINARY_STRETCH)) {
      return Optional.of(
          "the header is doubtful: its matrix is the identity, which no scanner writes, and with"
              + " voxels of 1 mm the image shows no brain of an adult's size and shape."
              + remedy);
    }
    if (!foundNoBrain(tissues)
        && tissues.showsTissues()
        && (findings.size() < SMALLEST_SIZE || findings.size() > LARGEST_SIZE)) {
      return Optional.of(
          String.format(
              Locale.ROOT,
              "the header is doubtful: by its voxel size, the brain is %.2f times as long as an"
                  + " adult's.%s",
              findings.size(),
              remedy));
    }
    return Optional.empty();
  }

  private static Optional<DomainWarning> contrast(Volume scan, Tissues tissues) {
    if (isCt(scan)) {
      return warning(Kind.NOT_T1, "The intensities are Hounsfield units: this is CT, not MRI.");
    }
    if (tissues.looksT1Weighted()) {
      return Optional.empty();
    }
    return warning(
        Kind.NOT_T1,
        "White matter is not brighter than the cortex, so the scan does not look T1-weighted, and"
            + " the score may follow the contrast.");
  }

  private static Optional<DomainWarning> thickness(Grid grid) {
    double mm = Math.max(grid.voxelSizeMm(0), Math.max(grid.voxelSizeMm(1), grid.voxelSizeMm(2)));
    if (mm <= COARSEST_MM) {
      return Optional.empty();
    }
    return warning(
        Kind.THICK_SLICES,
        "Slices are "
            + String.format(Locale.ROOT, "%.1f", mm)
            + " mm apart, which hides the fine ripples of motion that"
            + " the shipped model learned on voxels near 1 mm.");
  }

  private static Optional<DomainWarning> coverage(Tissues tissues) {
    if (tissues.findings().cutCm2() <= LARGEST_CUT_CM2
        && !(tissues.isSkullStripped() && endsFlat(tissues.brain()))) {
      return Optional.empty();
    }
    return warning(
        Kind.PARTIAL_COVERAGE,
        "The scan has partial coverage: a slab, defacing or the edge of the field of view cuts the"
            + " brain. The score is the mean over the part that is there.");
  }

  /** Finds the small cuts of a stripped brain, which the atlas takes for its surface. */
  private static boolean endsFlat(Mask brain) {
    Mask part = brain.crop(brain.bounds());
    return part.grid().voxelCount() > 0
        && IntStream.range(0, 3).anyMatch(axis -> flatEnd(part, axis) > CUT_SHARE);
  }

  /** The larger of the sections 2 mm from the two ends of a mask, as a share of its widest. */
  static double flatEnd(Mask mask, int axis) {
    Grid grid = mask.grid();
    int[] areas = new int[grid.size(axis)];
    for (int z = 0, i = 0; z < grid.nz(); z++) {
      for (int y = 0; y < grid.ny(); y++) {
        for (int x = 0; x < grid.nx(); x++, i++) {
          areas[axis == 0 ? x : axis == 1 ? y : z] += mask.data()[i] ? 1 : 0;
        }
      }
    }
    int inset = Math.min(areas.length - 1, (int) (2.01 / grid.voxelSizeMm(axis)));
    double widest = Arrays.stream(areas).max().orElseThrow();
    return Math.max(areas[inset], areas[areas.length - 1 - inset]) / widest;
  }

  private static Optional<DomainWarning> processing(Volume scan, Tissues tissues) {
    FineDetail detail = FineDetail.of(scan, tissues.whiteMatter());
    if (detail.flatness() < LEAST_FLATNESS
        || detail.bestFlatness() < LEAST_BEST_FLATNESS
        || detail.flatness() < LEAST_FLATNESS_RATIO * detail.bestFlatness()
        || detail.noise() < LEAST_NOISE
        || detail.repeats() > MOST_REPEATS) {
      return warning(
          Kind.INTERPOLATED_OR_DENOISED,
          "The finest detail and noise are missing, as after interpolation, smoothing or"
              + " denoising. That can hide motion, so score the original scan if you have it.");
    }
    return Optional.empty();
  }

  private static Optional<String> header(Grid grid, Tissues tissues) {
    Findings findings = tissues.findings();
    String finding;
    if (isIdentity(grid.voxelToWorld())) {
      finding =
          "its matrix is the identity, which no scanner writes, so the voxel size may be lost";
    } else if (!tissues.showsTissues()) {
      return Optional.empty();
    } else if (findings.tiltDegrees() > LARGEST_TILT_DEGREES) {
      finding = "the head does not lie along the axes as it says";
    } else if (findings.stretch() > LARGEST_STRETCH) {
      finding = "its voxel sizes give the brain proportions that few people have";
    } else {
      return Optional.empty();
    }
    return Optional.of(
        "The header is doubtful: "
            + finding
            + ". A wrong voxel size changes the score: check it, or convert the scan again.");
  }

  /** Signs do not count, since ITK writes its identity with two axes reversed. */
  private static boolean isIdentity(Affine affine) {
    return IntStream.range(0, 12)
        .allMatch(i -> Math.abs(affine.get(i / 4, i % 4)) == (i % 5 == 0 ? 1 : 0));
  }

  private static Optional<String> plausibility(Tissues tissues) {
    double ml = tissues.brain().volumeMm3() / 1000;
    boolean whole = !Tissues.isThinSlab(tissues.brain().grid());
    if ((whole && ml < SMALLEST_BRAIN_ML) || ml > LARGEST_BRAIN_ML) {
      return Optional.of(
          "The built-in brain mask holds "
              + Math.round(ml)
              + " ml, which is not the size of a human brain. Check its outline in the report, and"
              + " the voxel size in the header.");
    }
    if (!tissues.showsTissues()) {
      return Optional.of(
          "Cortex and white matter can hardly be told apart, as in an infant or after heavy motion."
              + " Check the outline of the ROI in the report.");
    }
    if (whole && tissues.cortex().volumeMm3() / 1000 < LEAST_CORTEX_SHARE * ml) {
      return Optional.of(
          "The built-in brain mask holds too little cortex. Check its outline in the report.");
    }
    return Optional.empty();
  }

  private static Optional<String> mass(Findings findings) {
    if (findings.massMl() == 0) {
      return Optional.empty();
    }
    return Optional.of(
        "The brain holds a mass or lesion of about "
            + Math.round(findings.massMl())
            + " ml, whose texture can be taken for motion. The built-in cortex leaves it out, and"
            + " other ROIs do not: look at the map.");
  }

  private static Optional<DomainWarning> warning(Kind kind, String message) {
    return Optional.of(new DomainWarning(kind, message));
  }
}
