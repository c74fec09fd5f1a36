package org.motionqi.annotations.simulation;

import java.util.SplittableRandom;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Vec3;

/** A smooth phase over the head, quadratic along each axis, which turns with the head. */
final class ObjectPhase {
  static final ObjectPhase NONE = new ObjectPhase(0, 0);

  private static final double HEAD_RADIUS_MM = 90;
  private static final int STEPS = 1 << 12;
  private static final float[] COS = new float[STEPS];

  static {
    for (int i = 0; i < STEPS; i++) {
      COS[i] = (float) StrictMath.cos(2 * Math.PI * i / STEPS);
    }
  }

  private final double radians;
  private final double[] linear = new double[3];
  private final double[] quadratic = new double[3];

  /** Takes the most by which each term changes from the centre of the head to its edge. */
  ObjectPhase(double radians, long seed) {
    this.radians = radians;
    SplittableRandom random = new SplittableRandom(seed ^ 0x70686173L);
    for (int c = 0; c < 3; c++) {
      linear[c] = radians * random.nextDouble(-1, 1) * STEPS / (2 * Math.PI);
      quadratic[c] = radians * random.nextDouble(-1, 1) * STEPS / (2 * Math.PI);
    }
  }

  /** Makes a real head, which has been turned by small angles about its centre, complex. */
  void apply(Grid grid, Vec3 centreVoxel, Vec3 degrees, float[] re, float[] im) {
    if (radians == 0) {
      return;
    }
    Orientation orientation = new Orientation(grid);
    double[][] step = new double[3][3];
    for (int c = 0; c < 3; c++) {
      // Where one voxel's step along each axis leads in the head before it turned: x − θ × x.
      int axis = orientation.voxelAxis(c);
      double length = orientation.sign(c) * grid.voxelSizeMm(axis) / HEAD_RADIUS_MM;
      step[axis][c] = length;
      step[axis][(c + 1) % 3] = -length * Math.toRadians(degrees.get((c + 2) % 3));
      step[axis][(c + 2) % 3] = length * Math.toRadians(degrees.get((c + 1) % 3));
    }
    for (int z = 0; z < grid.nz(); z++) {
      for (int y = 0; y < grid.ny(); y++) {
        double[] alongRow = new double[3];
        for (int c = 0; c < 3; c++) {
          double u =
              step[2][c] * (z - centreVoxel.z())
                  + step[1][c] * (y - centreVoxel.y())
                  - step[0][c] * centreVoxel.x();
          alongRow[0] += u * (linear[c] + quadratic[c] * u);
          alongRow[1] += step[0][c] * (linear[c] + 2 * quadratic[c] * u);
          alongRow[2] += step[0][c] * step[0][c] * quadratic[c];
        }
        applyToRow(alongRow, grid.index(0, y, z), grid.nx(), re, im);
      }
    }
  }

  private static void applyToRow(double[] polynomial, int start, int nx, float[] re, float[] im) {
    for (int x = 0, i = start; x < nx; x++, i++) {
      int phase = (int) (polynomial[0] + x * (polynomial[1] + x * polynomial[2]) + 256 * STEPS);
      im[i] = re[i] * COS[(phase - STEPS / 4) & (STEPS - 1)];
      re[i] *= COS[phase & (STEPS - 1)];
    }
  }
}
