package org.motionqi.annotations.simulation;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;

/** Finds what was blanked in a scan after it was acquired. */
final class Defacing {
  /** Noise that is rounded to whole numbers seldom gives so many zeros in a row. */
  private static final int LEAST_RUN_VOXELS = 12;

  private static final double AIR_LEVEL = 0.08;
  private static final double LEAST_AIR_SHARE = 0.15;

  private Defacing() {}

  /**
   * All but the blank parts; null if no air was measured, so that blank cannot be told from air.
   */
  static @Nullable Mask spared(Volume scan, double brightTissue) {
    float[] values = scan.data();
    boolean[] spared = new boolean[values.length];
    Arrays.fill(spared, true);
    int nx = scan.grid().nx();
    int air = 0;
    for (int row = 0; row < values.length; row += nx) {
      air += countAir(values, row, row + nx, AIR_LEVEL * brightTissue);
      clearBlankRuns(values, row, row + nx, spared);
    }
    return air > LEAST_AIR_SHARE * values.length ? new Mask(scan.grid(), spared) : null;
  }

  private static int countAir(float[] values, int first, int end, double level) {
    int air = 0;
    for (int i = first; i < end; i++) {
      air += values[i] > 0 && values[i] < level ? 1 : 0;
    }
    return air;
  }

  private static void clearBlankRuns(float[] values, int first, int end, boolean[] spared) {
    for (int i = first, start = first; i <= end; i++) {
      if (i == end || values[i] > 0) {
        if (i - start >= LEAST_RUN_VOXELS) {
          Arrays.fill(spared, start, i, false);
        }
        start = i + 1;
      }
    }
  }
}
