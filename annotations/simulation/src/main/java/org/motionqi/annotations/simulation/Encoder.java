package org.motionqi.annotations.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.Voxels;

/**
 * Encodes a moving head plane by plane, and reconstructs it as if it had kept still. Plane k of the
 * data is plane k of the Fourier transform of the head in the pose of the shot that took it.
 */
final class Encoder {
  /** A complex image on the grid of the field of view. */
  record Image(float[] re, float[] im) {}

  private static final double SMALLEST_ANGLE_DEGREES = 1e-3;

  private final Volume head;
  private final Grid grid;
  private final Vec3 centreVoxel;
  private final Orientation orientation;

  /**
   * Takes a head on a grid of {@link LineFft#friendlyLength} sizes, and the point it turns about.
   */
  Encoder(Volume head, Vec3 centreVoxel) {
    this.head = head;
    this.grid = head.grid();
    this.centreVoxel = centreVoxel;
    this.orientation = new Orientation(grid);
  }

  int planes(Axis phaseAxis) {
    return grid.size(orientation.voxelAxis(phaseAxis.coordinate()));
  }

  /** The image of a real head in one coil. */
  Image acquire(Axis phaseAxis, Schedule schedule, List<Pose> poses) {
    return acquire(phaseAxis, schedule, poses, 1, ObjectPhase.NONE);
  }

  /**
   * The image from one pose per shot: the sum of each coil's image times its sensitivity. Its cost
   * grows with the number of distinct rotations, and of coils.
   */
  Image acquire(
      Axis phaseAxis, Schedule schedule, List<Pose> poses, int coils, ObjectPhase objectPhase) {
    int phase = phaseAxis.coordinate();
    int axis = orientation.voxelAxis(phase);
    Map<Vec3, List<Integer>> planesByRotation = new LinkedHashMap<>();
    double[][] shiftVoxels = new double[3][grid.size(axis)];
    for (int plane = 0; plane < grid.size(axis); plane++) {
      if (schedule.shotOf(plane) != Schedule.SKIPPED) {
        Pose pose = poses.get(schedule.shotOf(plane));
        planesByRotation.computeIfAbsent(pose.rotationDegrees(), r -> new ArrayList<>()).add(plane);
        for (int c = 0; c < 3; c++) {
          shiftVoxels[c][plane] = pose.translationMm().get(c) / stepMm(c);
        }
      }
    }
    List<Image> data = Stream.generate(this::blank).limit(coils).toList();
    Lines lines = new Lines(grid, axis);
    Image turned = blank();
    planesByRotation.forEach(
        (rotation, taken) -> {
          System.arraycopy(head.data(), 0, turned.re(), 0, grid.voxelCount());
          rotate(turned.re(), rotation);
          objectPhase.apply(grid, centreVoxel, rotation, turned.re(), turned.im());
          int[] planes = taken.stream().mapToInt(Integer::intValue).toArray();
          // The translation comes later and would take the coils along, so they are set back by it.
          double shift = Arrays.stream(planes).mapToDouble(k -> shiftVoxels[phase][k]).sum();
          for (int coil = 0; coil < coils; coil++) {
            double[] gain = sensitivity(axis, coil, coils, shift / planes.length);
            while (lines.next()) {
              lines.load(turned.re(), turned.im());
              lines.scale(gain);
              lines.forward();
              lines.store(data.get(coil).re(), data.get(coil).im(), planes);
            }
          }
        });
    Image sum = data.get(0);
    for (int coil = 0; coil < coils; coil++) {
      Image image = data.get(coil);
      reconstruct(image, phase, shiftVoxels, sensitivity(axis, coil, coils, 0));
      if (coil > 0) {
        Voxels.addScaled(sum.re(), image.re(), 1, grid.voxelCount());
        Voxels.addScaled(sum.im(), image.im(), 1, grid.voxelCount());
      }
    }
    return sum;
  }

  Image blank() {
    return new Image(new float[grid.voxelCount()], new float[grid.voxelCount()]);
  }

  private double[] sensitivity(int axis, int coil, int coils, double shiftVoxels) {
    double[] gain = new double[grid.size(axis)];
    double centre = centreVoxel.get(axis) - shiftVoxels;
    Arrays.setAll(gain, i -> Coils.sensitivity(coil, coils, (i - centre) * grid.voxelSizeMm(axis)));
    return gain;
  }

  /** Translates each plane of one coil's data, and turns them into its weighted image, in place. */
  private void reconstruct(Image data, int phase, double[][] shiftVoxels, double[] sensitivity) {
    int axis = orientation.voxelAxis(phase);
    int planes = grid.size(axis);
    for (int c = 0; c < 3; c++) {
      double[] shift = shiftVoxels[c];
      if (c != phase && Arrays.stream(shift).anyMatch(voxels -> voxels != 0)) {
        Lines.shear(grid, data.re(), data.im(), orientation.voxelAxis(c), axis, k -> shift[k]);
      }
    }
    Lines lines = new Lines(grid, axis);
    while (lines.next()) {
      lines.load(data.re(), data.im());
      for (int k = 0; k < planes; k++) {
        double cycles = LineFft.frequency(k, planes) * shiftVoxels[phase][k] / planes;
        lines.scale(k, 1.0 / planes, -2 * Math.PI * cycles);
      }
      lines.backward();
      lines.scale(sensitivity);
      lines.store(data.re(), data.im());
    }
  }

  /** Each rotation by θ is three shears, by −tan(θ / 2), sin θ and −tan(θ / 2). */
  void rotate(float[] data, Vec3 degrees) {
    for (int about = 0; about < 3; about++) {
      if (Math.abs(degrees.get(about)) >= SMALLEST_ANGLE_DEGREES) {
        double angle = Math.toRadians(degrees.get(about));
        int from = (about + 1) % 3;
        int towards = (about + 2) % 3;
        if (orientation.voxelAxis(from) == 0) {
          // Lines along the first voxel axis are the slowest to gather: shear along them once.
          from = towards;
          towards = (about + 1) % 3;
          angle = -angle;
        }
        shear(data, from, towards, -StrictMath.tan(angle / 2));
        shear(data, towards, from, StrictMath.sin(angle));
        shear(data, from, towards, -StrictMath.tan(angle / 2));
      }
    }
  }

  /** Adds slope × one RAS+ coordinate to another. */
  private void shear(float[] data, int along, int by, double slope) {
    double voxelsPerVoxel = slope * stepMm(by) / stepMm(along);
    int byAxis = orientation.voxelAxis(by);
    double centre = centreVoxel.get(byAxis);
    Lines.shear(
        grid, data, orientation.voxelAxis(along), byAxis, i -> voxelsPerVoxel * (i - centre));
  }

  /** The signed change in an RAS+ coordinate from one voxel to the next along its axis. */
  double stepMm(int coordinate) {
    return orientation.sign(coordinate) * grid.voxelSizeMm(orientation.voxelAxis(coordinate));
  }
}
