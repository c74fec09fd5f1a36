package org.motionqi.imaging;

import java.util.stream.IntStream;

/**
 * How bright the brain is around each voxel: G(v²) / G(v) over the brain, for a wide Gaussian G.
 * Dividing by it removes a bias field in any contrast. Each voxel weighs as much as it is bright,
 * so that dark fluid, and how much of it the mask takes in, count for little.
 */
public final class LocalBrightness {
  private static final double BLOCK_MM = 4;
  private static final int MARGIN_BLOCKS = 6;

  /** The weight of a Gaussian three times as wide, which carries the field beyond the brain. */
  private static final float FAR = 0.01f;

  private final Grid grid;
  private final int[] origin = new int[3];
  private final int[] block = new int[3];
  private final Volume inverse;

  /** Takes a scan without negative values, and a brain that holds some positive ones. */
  public LocalBrightness(Volume scan, Mask brain, double sigmaMm) {
    grid = scan.grid();
    // Blocks start at the brain, so that the field of view makes no difference.
    Box bounds = brain.bounds();
    int[] first = {bounds.x(), bounds.y(), bounds.z()};
    int[] length = {bounds.nx(), bounds.ny(), bounds.nz()};
    int[] count = new int[3];
    double[] sigma = new double[3];
    for (int axis = 0; axis < 3; axis++) {
      block[axis] = (int) Math.max(1, Math.round(BLOCK_MM / grid.voxelSizeMm(axis)));
      origin[axis] = first[axis] - MARGIN_BLOCKS * block[axis];
      count[axis] = length[axis] / block[axis] + 1 + 2 * MARGIN_BLOCKS;
      sigma[axis] = sigmaMm / grid.voxelSizeMm(axis) / block[axis];
    }
    Grid coarse = Grid.isotropic(count[0], count[1], count[2], 1);
    Volume sums = Volume.zeros(coarse);
    Volume squares = Volume.zeros(coarse);
    int[] blockOfX = IntStream.range(0, grid.nx()).map(x -> (x - origin[0]) / block[0]).toArray();
    brain.forEachRun(
        (y, z, from, end) -> {
          int row = coarse.index(0, (y - origin[1]) / block[1], (z - origin[2]) / block[2]);
          for (int x = from, i = grid.index(x, y, z); x < end; x++, i++) {
            sums.data()[row + blockOfX[x]] += scan.data()[i];
            squares.data()[row + blockOfX[x]] += scan.data()[i] * scan.data()[i];
          }
        });
    inverse = new Volume(coarse, spread(sums, sigma));
    float[] below = spread(squares, sigma);
    for (int i = 0; i < below.length; i++) {
      inverse.data()[i] = below[i] > 0 ? inverse.data()[i] / below[i] : 0;
    }
  }

  private static float[] spread(Volume blocks, double[] sigma) {
    float[] near = Gaussian.smoothVoxels(blocks, new Vec3(sigma[0], sigma[1], sigma[2])).data();
    float[] far =
        Gaussian.smoothVoxels(blocks, new Vec3(3 * sigma[0], 3 * sigma[1], 3 * sigma[2])).data();
    double total = 0;
    for (float value : blocks.data()) {
      total += value;
    }
    float everywhere = (float) (FAR * FAR * total / near.length);
    for (int i = 0; i < near.length; i++) {
      near[i] += FAR * far[i] + everywhere;
    }
    return near;
  }

  /** Scales a volume on the scan's grid, in place, so that the local brightness becomes a level. */
  public void flatten(Volume volume, float level, float ceiling) {
    Grid coarse = inverse.grid();
    int nx = grid.nx();
    double[] xs = IntStream.range(0, nx).mapToDouble(x -> position(0, x)).toArray();
    float[][][] rows = new float[coarse.nz()][coarse.ny()][];
    for (int z = 0; z < coarse.nz(); z++) {
      for (int y = 0; y < coarse.ny(); y++) {
        rows[z][y] = alongRow(coarse.index(0, y, z), xs, level);
      }
    }
    float[][] plane = new float[coarse.ny()][nx];
    float[] gains = new float[nx];
    float[] row = new float[nx];
    for (int z = 0; z < grid.nz(); z++) {
      double w = position(2, z);
      for (int y = 0; y < plane.length; y++) {
        Voxels.blend(
            rows[(int) w][y], rows[(int) Math.ceil(w)][y], (float) (w - (int) w), plane[y]);
      }
      for (int y = 0; y < grid.ny(); y++) {
        double v = position(1, y);
        Voxels.blend(plane[(int) v], plane[(int) Math.ceil(v)], (float) (v - (int) v), gains);
        System.arraycopy(volume.data(), grid.index(0, y, z), row, 0, nx);
        multiply(row, gains, ceiling);
        System.arraycopy(row, 0, volume.data(), grid.index(0, y, z), nx);
      }
    }
  }

  /** Where a voxel lies among the blocks. */
  private double position(int axis, int voxel) {
    double at = (voxel + 0.5 - origin[axis]) / block[axis] - 0.5;
    return Math.max(0, Math.min(inverse.grid().size(axis) - 1, at));
  }

  private float[] alongRow(int start, double[] positions, float level) {
    float[] row = new float[positions.length];
    for (int x = 0; x < row.length; x++) {
      int low = (int) positions[x];
      float before = inverse.data()[start + low];
      float after = inverse.data()[start + (int) Math.ceil(positions[x])];
      row[x] = level * (before + (float) (positions[x] - low) * (after - before));
    }
    return row;
  }

  private static void multiply(float[] values, float[] gains, float ceiling) {
    for (int i = 0; i < values.length; i++) {
      values[i] = Math.min(values[i] * gains[i], ceiling);
    }
  }
}
