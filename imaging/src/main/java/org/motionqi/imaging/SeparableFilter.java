package org.motionqi.imaging;

import java.util.Arrays;
import org.motionqi.imaging.internal.Voxels;

/** Filters a volume one axis at a time. Edge voxels repeat. */
public final class SeparableFilter {
  private SeparableFilter() {}

  /** Correlates each axis with centred taps of odd length. Returns a new volume. */
  public static Volume apply(Volume volume, float[] alongX, float[] alongY, float[] alongZ) {
    Grid grid = volume.grid();
    int nx = grid.nx();
    int plane = nx * grid.ny();
    float[] out = new float[grid.voxelCount()];
    // Each tap is copied to the start of an array first: the JIT vectorises equal indices only.
    float[] tap = new float[plane];
    float[] sum = new float[plane];
    float[] padded = new float[plane + nx * alongY.length];
    for (int z = 0; z < grid.nz(); z++) {
      Arrays.fill(sum, 0);
      for (int k = 0; k < alongZ.length; k++) {
        int from = Math.max(0, Math.min(grid.nz() - 1, z + k - alongZ.length / 2));
        System.arraycopy(volume.data(), from * plane, tap, 0, plane);
        Voxels.addScaled(sum, tap, alongZ[k], plane);
      }
      for (int y = 0; y < grid.ny() + alongY.length - 1; y++) {
        int from = Math.max(0, Math.min(grid.ny() - 1, y - alongY.length / 2));
        System.arraycopy(sum, from * nx, padded, y * nx, nx);
      }
      Arrays.fill(sum, 0);
      for (int k = 0; k < alongY.length; k++) {
        System.arraycopy(padded, k * nx, tap, 0, plane);
        Voxels.addScaled(sum, tap, alongY[k], plane);
      }
      System.arraycopy(sum, 0, out, z * plane, plane);
    }
    filterRows(out, nx, grid.ny(), alongX);
    return new Volume(grid, out);
  }

  /** Filters along x in place, a plane at a time, with its padded rows laid end to end. */
  private static void filterRows(float[] data, int nx, int ny, float[] kernel) {
    int radius = kernel.length / 2;
    int width = nx + 2 * radius;
    float[] padded = new float[width * ny + kernel.length];
    float[] tap = new float[width * ny];
    float[] sum = new float[width * ny];
    for (int start = 0; start < data.length && (radius > 0 || kernel[0] != 1); start += nx * ny) {
      for (int y = 0; y < ny; y++) {
        int row = start + y * nx;
        Arrays.fill(padded, y * width, y * width + radius, data[row]);
        System.arraycopy(data, row, padded, y * width + radius, nx);
        Arrays.fill(padded, y * width + radius + nx, (y + 1) * width, data[row + nx - 1]);
      }
      Arrays.fill(sum, 0);
      for (int k = 0; k < kernel.length; k++) {
        System.arraycopy(padded, k, tap, 0, tap.length);
        Voxels.addScaled(sum, tap, kernel[k], tap.length);
      }
      for (int y = 0; y < ny; y++) {
        System.arraycopy(sum, y * width, data, start + y * nx, nx);
      }
    }
  }
}
