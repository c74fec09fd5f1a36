package org.motionqi.imaging;

import java.util.Arrays;

/** A set of voxels of a grid. The array is shared, not copied; operations leave it alone. */
public record Mask(Grid grid, boolean[] data) {
  /** Checks that the array fits the grid. */
  public Mask {
    if (data.length != grid.voxelCount()) {
      throw new IllegalArgumentException(
          data.length + " flags for " + grid.voxelCount() + " voxels");
    }
  }

  /** A new mask with no voxels. */
  public static Mask empty(Grid grid) {
    return new Mask(grid, new boolean[grid.voxelCount()]);
  }

  public boolean get(int x, int y, int z) {
    return data[grid.index(x, y, z)];
  }

  /** Takes the voxels of a row from x = {@code first} to {@code end − 1}. */
  @FunctionalInterface
  public interface RowReader {
    void read(int y, int z, int first, int end);
  }

  /** Hands over each unbroken stretch of a row that is inside, in order. */
  public void forEachRun(RowReader reader) {
    int nx = grid.nx();
    Runs.forEach(
        data,
        (first, end) -> {
          for (int row = first / nx; row * nx < end; row++) {
            reader.read(
                row % grid.ny(),
                row / grid.ny(),
                Math.max(0, first - row * nx),
                Math.min(nx, end - row * nx));
          }
        });
  }

  /** The number of voxels inside. */
  public int count() {
    int[] count = {0};
    Runs.forEach(data, (first, end) -> count[0] += end - first);
    return count[0];
  }

  /** For each axis, the number of voxels inside in each slice across it. */
  public int[][] countsBySlice() {
    int[][] counts = {new int[grid.nx()], new int[grid.ny()], new int[grid.nz()]};
    forEachRun(
        (y, z, first, end) -> {
          for (int x = first; x < end; x++) {
            counts[0][x]++;
          }
          counts[1][y] += end - first;
          counts[2][z] += end - first;
        });
    return counts;
  }

  /** Sets the values of the voxels that are outside, in an image on this grid. */
  public void fillOutside(float[] values, float value) {
    int[] done = {0};
    Runs.forEach(
        data,
        (first, end) -> {
          Arrays.fill(values, done[0], first, value);
          done[0] = end;
        });
    Arrays.fill(values, done[0], values.length, value);
  }

  public double volumeMm3() {
    return count() * grid.voxelVolumeMm3();
  }

  /** The smallest box around the voxels inside; it has size zero if there are none. */
  public Box bounds() {
    int[] low = {grid.nx(), grid.ny(), grid.nz()};
    int[] high = {-1, -1, -1};
    forEachRun(
        (y, z, first, end) -> {
          low[0] = Math.min(low[0], first);
          high[0] = Math.max(high[0], end - 1);
          low[1] = Math.min(low[1], y);
          high[1] = Math.max(high[1], y);
          low[2] = Math.min(low[2], z);
          high[2] = z;
        });
    return high[0] < 0
        ? new Box(0, 0, 0, 0, 0, 0)
        : new Box(
            low[0],
            low[1],
            low[2],
            high[0] - low[0] + 1,
            high[1] - low[1] + 1,
            high[2] - low[2] + 1);
  }

  /** A copy of a box; what reaches outside the grid is outside the mask. */
  public Mask crop(Box box) {
    Mask out = empty(grid.crop(box));
    grid.copyBox(data, box, out.data);
    return out;
  }

  /** One inside and zero outside. */
  public Volume toVolume() {
    float[] values = new float[data.length];
    Runs.forEach(data, (first, end) -> Arrays.fill(values, first, end, 1));
    return new Volume(grid, values);
  }
}
