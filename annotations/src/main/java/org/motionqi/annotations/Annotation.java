package org.motionqi.annotations;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;

/** A scan's sparse labels on its own grid, with what is wrong or doubtful about them. */
public final class Annotation {
  private static final double OUTSIDE_WARNING_SHARE = 0.02;
  private static final double OUTSIDE_FAULT_SHARE = 0.5;

  private final Volume labels;
  private final int[] counts = new int[3];
  private final int outsideHead;
  private final List<String> faults;
  private final List<String> warnings;

  /** Counts labels of 0, 1 and 2, and adds to the faults and warnings found so far. */
  Annotation(Path name, Volume labels, Volume scan, List<String> found, List<String> doubts) {
    this.labels = labels;
    Grid grid = scan.grid();
    HeadOutline head = new HeadOutline(scan);
    int outside = 0;
    for (int z = 0, i = 0; z < grid.nz(); z++) {
      for (int y = 0; y < grid.ny(); y++) {
        for (int x = 0; x < grid.nx(); x++, i++) {
          int value = (int) labels.data()[i];
          counts[value]++;
          outside += value != 0 && !head.contains(x, y, z) ? 1 : 0;
        }
      }
    }
    outsideHead = outside;
    List<String> allFaults = new ArrayList<>(found);
    List<String> allWarnings = new ArrayList<>(doubts);
    int labelled = counts[1] + counts[2];
    if (labelled == 0 && found.isEmpty()) {
      allFaults.add(name + ": no voxel of the scan is labelled. Draw labels, or leave it out.");
    } else if (outside > OUTSIDE_WARNING_SHARE * labelled) {
      (outside > OUTSIDE_FAULT_SHARE * labelled ? allFaults : allWarnings)
          .add(
              String.format(
                  Locale.ROOT,
                  "%s: %.0f%% of the labelled voxels lie outside the head. Check that the labels"
                      + " belong to this scan, and keep them inside the brain.",
                  name,
                  100.0 * outside / labelled));
    }
    faults = List.copyOf(allFaults);
    warnings = List.copyOf(allWarnings);
  }

  /**
   * Reads an image of 0 (unlabelled), 1 (no motion) and 2 (motion) onto a scan's grid, by geometry.
   * It may be cropped, or have its axes in another order. Any other grid is a fault, as are other
   * values, no labels at all, and labels mostly outside the head or the field of view.
   *
   * @throws MotionqiException if the file cannot be read as a 3D image, or is a 3D Slicer
   *     segmentation
   */
  public static Annotation read(Path file, Volume scan) {
    if (Images.readHeader(file).fields().containsKey("Segment0_Name")) {
      throw MotionqiException.badData(
          file,
          "is a 3D Slicer segmentation, whose values follow the order of its segments."
              + " Convert it with 'motionqi annotations import'.");
    }
    Volume drawn = LabelValues.tidy(Images.read(file));
    List<String> faults = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    SortedSet<Float> unknown = LabelValues.of(drawn);
    unknown.removeAll(List.of(1f, 2f));
    if (!unknown.isEmpty()) {
      faults.add(
          file
              + ": has the unknown values "
              + LabelValues.list(unknown)
              + ", where 0 is unlabelled, 1 no motion and 2 motion. Convert it with 'motionqi"
              + " annotations import --map'.");
      float[] data = drawn.data();
      for (int i = 0; i < data.length; i++) {
        data[i] = data[i] == 1 || data[i] == 2 ? data[i] : 0;
      }
    }
    if (!Placement.sharesVoxels(drawn.grid(), scan.grid())) {
      faults.add(
          file
              + ": is on the wrong grid: "
              + Placement.difference(drawn.grid(), scan.grid())
              + ". Check that it belongs to this scan; if it was drawn on a resampled copy,"
              + " convert it with 'motionqi annotations import'.");
    } else {
      checkFieldOfView(file, drawn, scan.grid(), faults, warnings);
    }
    return new Annotation(file, Resample.nearest(drawn, scan.grid()), scan, faults, warnings);
  }

  /** A drawing that mostly misses the scan was made on another, so the rest is misplaced too. */
  static void checkFieldOfView(
      Path file, Volume drawn, Grid scan, List<String> faults, List<String> warnings) {
    int beyond = drawn.grid().matches(scan) ? 0 : Placement.countBeyond(drawn, scan);
    if (beyond == 0) {
      return;
    }
    double share = beyond / (double) drawn.above(0).count();
    if (share > OUTSIDE_FAULT_SHARE) {
      faults.add(
          String.format(
              Locale.ROOT,
              "%s: %.0f%% of the labelled voxels lie beyond the scan's field of view. Give the scan"
                  + " that they were drawn on.",
              file,
              100 * share));
    } else {
      warnings.add(
          file
              + ": "
              + beyond
              + " labelled voxels lie beyond the scan's field of view, and are left out. Check that"
              + " the labels belong to this scan.");
    }
  }

  /** A generous outline of the head. Labels inside it never count as lying outside the head. */
  public static Mask headOf(Volume scan) {
    Grid grid = scan.grid();
    HeadOutline head = new HeadOutline(scan);
    boolean[] inside = new boolean[grid.voxelCount()];
    for (int z = 0, i = 0; z < grid.nz(); z++) {
      for (int y = 0; y < grid.ny(); y++) {
        for (int x = 0; x < grid.nx(); x++, i++) {
          inside[i] = head.contains(x, y, z);
        }
      }
    }
    return new Mask(grid, inside);
  }

  /** The {@link Label#value} of each voxel of the scan. Unknown values have become 0. */
  public Volume labels() {
    return labels;
  }

  /** The number of voxels with a label. */
  public int count(Label label) {
    return counts[label.value()];
  }

  /** The number of labelled voxels outside the head. */
  public int outsideHeadCount() {
    return outsideHead;
  }

  /** Why the annotation must not be trained on. Each names a file, the cause and the remedy. */
  public List<String> faults() {
    return faults;
  }

  /** What deserves a look, but does not stop training. */
  public List<String> warnings() {
    return warnings;
  }
}
