package org.motionqi.imaging.quality;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;

/** The Sobel gradient per millimetre, at the voxels that have no NaN among their neighbours. */
final class Gradient {
  /** Comparisons allow for this much rounding, so that ties fall the same way at any scale. */
  private static final float TIE = 1.0001f;

  private final Mask brain;
  private final int[] strides;
  private final float[] perMm = new float[3];
  private final float[] squared;

  /** One bit for each axis along which the gradient is steepest. */
  private final byte[] steepest;

  private double sum;
  private int count;

  Gradient(BrainImage image) {
    brain = image.brain();
    Grid grid = brain.grid();
    int nx = grid.nx();
    strides = new int[] {1, nx, nx * grid.ny()};
    for (int axis = 0; axis < 3; axis++) {
      perMm[axis] = (float) (1 / (32 * grid.voxelSizeMm(axis)));
    }
    squared = new float[grid.voxelCount()];
    steepest = new byte[squared.length];
    Arrays.fill(squared, Float.NaN);
    float[][] rows = new float[3][nx];
    brain.forEachRun(
        (y, z, first, end) -> {
          filterAcross(image.volume().data(), grid.index(first, y, z), end - first, rows);
          filterAlong(rows, grid.index(first, y, z), end - first);
        });
  }

  double meanSquare() {
    return sum / count;
  }

  double edgeStrength() {
    double threshold = meanSquare();
    DoubleSummaryStatistics edges = new DoubleSummaryStatistics();
    Runs.forEach(
        brain.data(),
        (first, end) -> {
          for (int i = first; i < end; i++) {
            if (squared[i] > threshold && isRidge(i)) {
              edges.accept(squared[i]);
            }
          }
        });
    return Math.sqrt(edges.getSum() / edges.getCount());
  }

  private boolean isRidge(int i) {
    float own = TIE * squared[i];
    for (int axis = 0; axis < 3; axis++) {
      if ((steepest[i] >> axis & 1) != 0
          && own >= squared[i - strides[axis]]
          && own >= squared[i + strides[axis]]) {
        return true;
      }
    }
    return false;
  }

  /** For each voxel of a run: its y-z neighbourhood smoothed, and differenced along y and z. */
  private void filterAcross(float[] v, int start, int length, float[][] rows) {
    int dy = strides[1];
    int dz = strides[2];
    for (int x = 0; x < length; x++) {
      int i = start + x;
      float below = v[i - dz - dy] + 2 * v[i - dz] + v[i - dz + dy];
      float above = v[i + dz - dy] + 2 * v[i + dz] + v[i + dz + dy];
      float back = v[i - dy - dz] + 2 * v[i - dy] + v[i - dy + dz];
      float front = v[i + dy - dz] + 2 * v[i + dy] + v[i + dy + dz];
      rows[0][x] = below + above + 2 * (v[i - dy] + 2 * v[i] + v[i + dy]);
      rows[1][x] = front - back;
      rows[2][x] = above - below;
    }
  }

  private void filterAlong(float[][] rows, int start, int length) {
    for (int x = 1; x < length - 1; x++) {
      float a = Math.abs(perMm[0] * (rows[0][x + 1] - rows[0][x - 1]));
      float b = Math.abs(perMm[1] * (rows[1][x - 1] + 2 * rows[1][x] + rows[1][x + 1]));
      float c = Math.abs(perMm[2] * (rows[2][x - 1] + 2 * rows[2][x] + rows[2][x + 1]));
      float square = a * a + b * b + c * c;
      if (!Float.isNaN(square + rows[0][x])) {
        float most = Math.max(a, Math.max(b, c)) / TIE;
        squared[start + x] = square;
        steepest[start + x] =
            (byte) (reaches(a, most) | reaches(b, most) << 1 | reaches(c, most) << 2);
        sum += square;
        count++;
      }
    }
  }

  /** One or zero, without a branch, which could not be predicted. */
  private static int reaches(float value, float level) {
    return ~Float.floatToRawIntBits(value - level) >>> 31;
  }
}
