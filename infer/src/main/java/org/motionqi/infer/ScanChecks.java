package org.motionqi.infer;

import java.util.Locale;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.SliceAxis;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.quality.DomainCheck;

/** Refuses what cannot have a meaningful score. The messages follow a file's name. */
final class ScanChecks {
  private static final int FEWEST_SLICES = 8;

  /** A 2D scan shows motion within each slice, but the brain cannot be found in fewer. */
  private static final int FEWEST_THICK_SLICES = 4;

  /** An image with no more values than this is a mask or a label image, not a measurement. */
  private static final int MOST_LABELS = 3;

  private ScanChecks() {}

  /** The scan with zeros for what is not finite; a copy only if that changes it. */
  static Volume scan(Volume scan) {
    Grid grid = scan.grid();
    if (Math.min(grid.nx(), Math.min(grid.ny(), grid.nz()))
        < (SliceAxis.of(grid).isPresent() ? FEWEST_THICK_SLICES : FEWEST_SLICES)) {
      throw MotionqiException.badData(
          String.format(
              Locale.ROOT,
              "has %d x %d x %d voxels, too few slices for a head. A localiser cannot be scored; of any other scan, give all the slices.",
              grid.nx(),
              grid.ny(),
              grid.nz()));
    }
    float[] values = finite(scan.data());
    int distinct = distinctValues(values);
    if (distinct == 1) {
      throw MotionqiException.badData(
          "the image is blank: every voxel is " + values[0] + ". Convert or copy it again.");
    }
    if (distinct <= MOST_LABELS) {
      throw MotionqiException.badData(
          "the image has only "
              + distinct
              + " different values, so it is a mask or is blank. Give the scan itself.");
    }
    Volume finite = new Volume(grid, values);
    if (DomainCheck.isCt(finite)) {
      throw MotionqiException.badData(
          "the intensities are Hounsfield units, or are cut off as in a brain window: this is CT, not MRI. Give an MRI scan.");
    }
    return finite;
  }

  static Mask region(Mask mask, String causeAndRemedyIfEmpty) {
    if (mask.count() == 0) {
      throw MotionqiException.badData(causeAndRemedyIfEmpty);
    }
    return mask;
  }

  private static float[] finite(float[] values) {
    int first = 0;
    while (first < values.length && Float.isFinite(values[first])) {
      first++;
    }
    float[] out = first == values.length ? values : values.clone();
    for (int i = first; i < out.length; i++) {
      out[i] = Float.isFinite(out[i]) ? out[i] : 0;
    }
    return out;
  }

  /** Counts up to one more than {@link #MOST_LABELS}. */
  private static int distinctValues(float[] values) {
    float[] seen = new float[MOST_LABELS + 1];
    int count = 0;
    for (int i = 0; i < values.length && count < seen.length; i++) {
      int at = 0;
      while (at < count && seen[at] != values[i]) {
        at++;
      }
      if (at == count) {
        seen[count++] = values[i];
      }
    }
    return count;
  }
}
