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
  private static final double THICKEST_MM = 1.75;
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

  // Of Findings.agreement: brains have 0.25 and more, and necks, water and noise up to 0.03.
  private static final double DOUBTFUL_AGREEMENT = 0.08;
  private static final double LEAST_AGREEMENT = 0.05;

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
    thickness(scan.grid()).ifPresent(warnings::add);
    coverage(tissues).ifPresent(warnings::add);
    processing(scan, tissues).ifPresent(warnings::add);
    List<String> doubts = new ArrayList<>();
    header(scan.grid(), tissues.findings()).or(() -> plausibility(tissues)).ifPresent(doubts::add);
    mass(tissues.findings()).ifPresent(doubts::add);
    if (!doubts.isEmpty()) {
      warnings.add(new DomainWarning(Kind.IMPLAUSIBLE_MASK, String.join(" ", doubts)));
    }
    return List.copyOf(warnings);
  }

  /** Whether the intensities are Hounsfield units, with or without an offset of 1,024. */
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
    return tissues.brain().count() == 0
        || (lifeSize && !(tissues.findings().agreement() >= LEAST_AGREEMENT));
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
    if (mm <= THICKEST_MM) {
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
        "The brain is cut off, as by a slab, defacing or the edge of the field of view. With"
            + " partial coverage, the score is of other anatomy than that of a whole brain.");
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
              + " denoising, which can hide motion: score the original scan if you have it.");
    }
    return Optional.empty();
  }

  private static Optional<String> header(Grid grid, Findings findings) {
    String finding;
    if (isIdentity(grid.voxelToWorld())) {
      finding =
          "its matrix is the identity, which no scanner writes, so the voxel size may be lost";
    } else if (findings.agreement() < DOUBTFUL_AGREEMENT) {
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
    if (ml < SMALLEST_BRAIN_ML || ml > LARGEST_BRAIN_ML) {
      return Optional.of(
          "The built-in brain mask holds "
              + Math.round(ml)
              + " ml, which is not the size of a human brain: look at it, and check the voxel size"
              + " in the header.");
    }
    if (!(tissues.findings().agreement() >= DOUBTFUL_AGREEMENT)) {
      return Optional.of(
          "The built-in brain mask shows little of the pattern of cortex and white matter: look at"
              + " it.");
    }
    if (tissues.cortex().volumeMm3() / 1000 < LEAST_CORTEX_SHARE * ml) {
      return Optional.of("The built-in brain mask holds too little cortex: look at it.");
    }
    return Optional.empty();
  }

  private static Optional<String> mass(Findings findings) {
    if (findings.massMl() == 0 || findings.agreement() < DOUBTFUL_AGREEMENT) {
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
