package org.motionqi.imaging;

import java.util.Locale;

/** Arithmetic on voxels and their grids that several modules need. */
public final class Voxels {
  private Voxels() {}

  /** Adds weight × values to the start of a sum, in a loop that the JIT vectorises. */
  public static void addScaled(float[] sum, float[] values, float weight, int count) {
    for (int i = 0; i < count; i++) {
      sum[i] += weight * values[i];
    }
  }

  /** Goes a share of the way from one array to another, in a loop that the JIT vectorises. */
  public static void blend(float[] from, float[] to, float share, float[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = from[i] + share * (to[i] - from[i]);
    }
  }

  /** The nearest index along an axis of a size, so that edge voxels repeat. */
  public static int clamp(int index, int size) {
    return Math.max(0, Math.min(size - 1, index));
  }

  /** A rotation about an axis through the origin. */
  public static Affine rotation(int axis, double radians) {
    int a = (axis + 1) % 3;
    int b = (axis + 2) % 3;
    double[] rows = new double[12];
    rows[5 * axis] = 1;
    rows[5 * a] = Math.cos(radians);
    rows[5 * b] = Math.cos(radians);
    rows[4 * a + b] = -Math.sin(radians);
    rows[4 * b + a] = Math.sin(radians);
    return Affine.ofRows(rows);
  }

  /** A grid's size, for a message. */
  public static String describe(Grid grid) {
    return String.format(
        Locale.ROOT,
        "%d x %d x %d voxels of %.2f x %.2f x %.2f mm",
        grid.nx(),
        grid.ny(),
        grid.nz(),
        grid.voxelSizeMm(0),
        grid.voxelSizeMm(1),
        grid.voxelSizeMm(2));
  }
}
