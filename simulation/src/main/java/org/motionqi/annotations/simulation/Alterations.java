package org.motionqi.annotations.simulation;

import java.util.SplittableRandom;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Intensities;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;

/** The image operations behind each {@link Nuisance}. None changes its argument. */
final class Alterations {
  private static final double FACE_CLEARANCE_MM = 5;

  private Alterations() {}

  static Volume receive(Volume scan, double shading, double noise, long seed) {
    double noiseSd = noise * BrightTissue.of(scan);
    Receiver receiver = new Receiver(scan, scan.grid().box(), shading, noiseSd, seed);
    return strippedLike(scan, receiver.magnitude(null));
  }

  /** v + weight × (blurred − v), kept from going below zero. */
  static Volume mixWithBlur(Volume scan, double sigmaVoxels, double weight) {
    Volume out = Gaussian.smoothVoxels(scan, new Vec3(sigmaVoxels, sigmaVoxels, sigmaVoxels));
    float[] in = scan.data();
    float[] values = out.data();
    for (int i = 0; i < in.length; i++) {
      values[i] = (float) Math.max(0, in[i] + weight * (values[i] - in[i]));
    }
    return out;
  }

  static Volume resampleTwice(Volume scan, SplittableRandom random) {
    Grid grid = scan.grid();
    Vec3 centre = centre(grid);
    Affine turn = Affine.translation(-centre.x(), -centre.y(), -centre.z());
    for (int axis = 0; axis < 3; axis++) {
      double angle = Math.toRadians(random.nextDouble(2, 6)) * (random.nextBoolean() ? 1 : -1);
      int a = (axis + 1) % 3;
      int b = (axis + 2) % 3;
      double[] rows = new double[12];
      rows[5 * axis] = 1;
      rows[5 * a] = Math.cos(angle);
      rows[5 * b] = Math.cos(angle);
      rows[4 * b + a] = Math.sin(angle);
      rows[4 * a + b] = -Math.sin(angle);
      turn = Affine.ofRows(rows).times(turn);
    }
    turn = Affine.translation(centre.x(), centre.y(), centre.z()).times(turn);
    Grid turned = new Grid(grid.nx(), grid.ny(), grid.nz(), turn.times(grid.voxelToWorld()));
    // The margin keeps the turned field of view from cutting the head.
    turned = turned.crop(turned.box().grow(Math.max(grid.nx(), grid.ny()) / 16));
    return Resample.linear(Resample.linear(scan, turned), grid);
  }

  static Volume conformAsFreeSurfer(Volume scan) {
    Vec3 c = centre(scan.grid());
    Affine lia = Affine.ofRows(-1, 0, 0, c.x() + 128, 0, 0, 1, c.y() - 128, 0, -1, 0, c.z() + 128);
    return toBytes(Resample.linear(scan, new Grid(256, 256, 256, lia)), 99.9);
  }

  private static Vec3 centre(Grid grid) {
    return grid.voxelToWorld().apply(grid.nx() / 2.0, grid.ny() / 2.0, grid.nz() / 2.0);
  }

  /** Rounds to 0 to 255, with 255 at a percentile of the positive voxels. */
  static Volume toBytes(Volume scan, double percent) {
    double scale = 255 / Intensities.percentile(scan, scan.above(0), percent);
    float[] out = new float[scan.data().length];
    for (int i = 0; i < out.length; i++) {
      out[i] = Math.max(0, Math.min(255, Math.round((float) (scale * scan.data()[i]))));
    }
    return new Volume(scan.grid(), out);
  }

  /** Keeps a share of the frequencies along each axis. */
  static Volume truncate(Volume scan, double share) {
    Grid grid = scan.grid();
    Volume padded =
        scan.crop(
            new Box(
                0,
                0,
                0,
                LineFft.friendlyLength(grid.nx()),
                LineFft.friendlyLength(grid.ny()),
                LineFft.friendlyLength(grid.nz())));
    float[] re = padded.data();
    float[] im = new float[re.length];
    for (int axis = 0; axis < 3; axis++) {
      int n = padded.grid().size(axis);
      Lines lines = new Lines(padded.grid(), axis);
      while (lines.next()) {
        lines.load(re);
        lines.forward();
        for (int k = 0; k < n; k++) {
          lines.scale(k, Math.abs(LineFft.frequency(k, n)) <= share * n / 2 ? 1.0 / n : 0, 0);
        }
        lines.backward();
        lines.store(re, im);
      }
    }
    for (int i = 0; i < re.length; i++) {
      re[i] = Math.abs(re[i]);
    }
    return strippedLike(scan, new Volume(grid, padded.crop(grid.box()).data()));
  }

  /** Moves grey matter (the brain's 35th percentile) and keeps zero and white matter (its 80th). */
  static Volume scaleContrast(Volume scan, Mask brain, double factor) {
    double[] levels = Intensities.percentiles(scan, brain, 35, 80);
    double grey = levels[0];
    double white = levels[1];
    double newGrey = Math.max(0.3 * grey, white - factor * (white - grey));
    float[] out = scan.data().clone();
    for (int i = 0; i < out.length; i++) {
      double v = out[i];
      if (v > 0 && v < grey) {
        out[i] = (float) (v * newGrey / grey);
      } else if (v >= grey && v < white) {
        out[i] = (float) (newGrey + (v - grey) * (white - newGrey) / (white - grey));
      }
    }
    return new Volume(scan.grid(), out);
  }

  static Volume deface(Volume scan, Mask brain) {
    Grid grid = scan.grid();
    double[] towardsFace = new double[3];
    for (int axis = 0; axis < 3; axis++) {
      Vec3 step = grid.voxelToWorld().column(axis);
      towardsFace[axis] = (step.y() - step.z()) / Math.sqrt(2);
    }
    float[] out = new float[grid.voxelCount()];
    double reach = Double.NEGATIVE_INFINITY;
    for (int z = 0, i = 0; z < grid.nz(); z++) {
      for (int y = 0; y < grid.ny(); y++) {
        for (int x = 0; x < grid.nx(); x++, i++) {
          out[i] = (float) (x * towardsFace[0] + y * towardsFace[1] + z * towardsFace[2]);
          reach = brain.data()[i] ? Math.max(reach, out[i]) : reach;
        }
      }
    }
    for (int i = 0; i < out.length; i++) {
      out[i] = out[i] > reach + FACE_CLEARANCE_MM ? 0 : scan.data()[i];
    }
    return new Volume(grid, out);
  }

  static Volume keep(Volume scan, Mask inside) {
    float[] out = new float[scan.data().length];
    for (int i = 0; i < out.length; i++) {
      out[i] = inside.data()[i] ? scan.data()[i] : 0;
    }
    return new Volume(scan.grid(), out);
  }

  static Volume withoutNegatives(Volume scan) {
    return keep(scan, scan.above(0));
  }

  private static Volume strippedLike(Volume original, Volume changed) {
    return MotionSimulator.looksStripped(original) ? keep(changed, original.above(0)) : changed;
  }
}
