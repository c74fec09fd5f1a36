package org.motionqi.annotations.simulation;

import java.util.SplittableRandom;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;

/** Draws a dark skull and a bright scalp around a skull-stripped brain. */
final class SyntheticScalp {
  /** How far the scalp reaches from the brain, at most. */
  static final double REACH_MM = 16;

  private static final double SIGMA_MM = 7;

  private SyntheticScalp() {}

  /** Takes a brain with room around it. Its own voxels are kept as they are. */
  static Volume around(Volume brain, double brightTissue, long seed) {
    SplittableRandom random = new SplittableRandom(seed ^ 0x7363616cL);
    double skullMm = random.nextDouble(6, 9);
    double fatMm = random.nextDouble(3, 6);
    double fat = brightTissue * random.nextDouble(1.1, 2.2);
    // The sharper the edge of the fat, the finer the ripples that its ghost makes.
    double edgeMm = random.nextDouble(0.7, 1.5);
    Grid grid = brain.grid();
    Mask inside = brain.above(0);
    float[] blurred = Gaussian.smoothMm(inside.toVolume(), SIGMA_MM).data();
    float[][] thickness = waves(grid, random, 90);
    float[][] texture = waves(grid, random, 25);
    float[] out = brain.data().clone();
    Box box = grid.box();
    for (int z = 0, i = 0; z < box.nz(); z++) {
      for (int y = 0; y < box.ny(); y++) {
        for (int x = 0; x < box.nx(); x++, i++) {
          if (!inside.data()[i] && blurred[i] > 0.004) {
            // The blurred mask falls off like a logistic function of the distance from the brain.
            double mm = SIGMA_MM / 1.8 * Math.log(Math.max(1e-3, 1 / blurred[i] - 1));
            double wave = thickness[0][x] + thickness[1][y] + thickness[2][z];
            double inner = skullMm + 0.5 * wave;
            double outer = inner + fatMm * (1 + 0.15 * wave);
            double scalp = step((mm - inner) / edgeMm) * step((outer - mm) / edgeMm);
            double grain = 1 + 0.1 * (texture[0][x] + texture[1][y] + texture[2][z]);
            out[i] =
                (float) (fat * grain * scalp + 0.15 * brightTissue * step((inner - mm) / edgeMm));
          }
        }
      }
    }
    return new Volume(grid, out);
  }

  private static double step(double widths) {
    return Math.max(0, Math.min(1, 0.5 + widths));
  }

  private static float[][] waves(Grid grid, SplittableRandom random, double periodMm) {
    float[][] waves = new float[3][];
    for (int axis = 0; axis < 3; axis++) {
      double phase = random.nextDouble(2 * Math.PI);
      double step = 2 * Math.PI * grid.voxelSizeMm(axis) / (periodMm * random.nextDouble(0.7, 1.4));
      waves[axis] = new float[grid.size(axis)];
      for (int i = 0; i < waves[axis].length; i++) {
        waves[axis][i] = (float) StrictMath.sin(phase + step * i);
      }
    }
    return waves;
  }
}
