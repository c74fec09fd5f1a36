package org.motionqi.report.labelling;

import java.util.Map;
import org.motionqi.annotations.Label;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;
import org.motionqi.report.html.Slices;

/** Draws sparse labels, which most slices miss. */
final class LabelPictures {
  private static final Map<Integer, Integer> COLORS =
      Map.of(Label.NO_MOTION.value(), 0x3aa0ff, Label.MOTION.value(), 0xff7a1a);

  private LabelPictures() {}

  static Slices tinted(Volume scan, Volume labels) {
    return Slices.of(scan).labels(labels, COLORS);
  }

  /** The point where the three slices that hold most of a label meet. */
  static Vec3 busiestPoint(Volume labels, Label label) {
    Grid grid = labels.grid();
    Mask labelled = Mask.empty(grid);
    float[] values = labels.data();
    Runs.forEachNonZero(
        values,
        0,
        values.length,
        (first, end) -> {
          for (int i = first; i < end; i++) {
            labelled.data()[i] = values[i] == label.value();
          }
        });
    int[][] counts = labelled.countsBySlice();
    return grid.voxelToWorld().apply(busiest(counts[0]), busiest(counts[1]), busiest(counts[2]));
  }

  private static int busiest(int[] counts) {
    int best = counts.length / 2;
    for (int i = 0; i < counts.length; i++) {
      best = counts[i] > counts[best] ? i : best;
    }
    return best;
  }
}
