package org.motionqi.annotations.simulation;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;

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

  /** The image from one pose per shot. Its cost grows with the number of distinct rotations. */
  Image acquire(Axis phaseAxis, Schedule schedule, List<Pose> poses) {
    int phase = phaseAxis.coordinate();
    int axis = orientation.voxelAxis(phase);
    int planes = grid.size(axis);
    Map<Vec3, List<Integer>> planesByRotation = new LinkedHashMap<>();
    double[][] shiftVoxels = new double[3][planes];
    boolean[] shifted = new boolean[3];
    for (int plane = 0; plane < planes; plane++) {
      if (schedule.shotOf(plane) != Schedule.SKIPPED) {
        Pose pose = poses.get(schedule.shotOf(plane));
        planesByRotation.computeIfAbsent(pose.rotationDegrees(), r -> new ArrayList<>()).add(plane);
        for (int c = 0; c < 3; c++) {
          shiftVoxels[c][plane] = pose.translationMm().get(c) / stepMm(c);
          shifted[c] |= shiftVoxels[c][plane] != 0;
        }
      }
    }
    Image image = new Image(new float[grid.voxelCount()], new float[grid.voxelCount()]);
    Lines lines = new Lines(grid, axis);
    float[] turned = new float[grid.voxelCount()];
    planesByRotation.forEach(
        (rotation, taken) -> {
          System.arraycopy(head.data(), 0, turned, 0, turned.length);
          rotate(turned, rotation);
          int[] elements = taken.stream().mapToInt(Integer::intValue).toArray();
          while (lines.next()) {
            lines.load(turned);
            lines.forward();
            lines.store(image.re(), image.im(), elements);
          }
        });
    for (int c = 0; c < 3; c++) {
      double[] shift = shiftVoxels[c];
      if (c != phase && shifted[c]) {
        Lines.shear(grid, image.re(), image.im(), orientation.voxelAxis(c), axis, k -> shift[k]);
      }
    }
    while (lines.next()) {
      lines.load(image.re(), image.im());
      for (int k = 0; k < planes; k++) {
        double cycles = LineFft.frequency(k, planes) * shiftVoxels[phase][k] / planes;
        lines.scale(k, 1.0 / planes, -2 * Math.PI * cycles);
      }
      lines.backward();
      lines.store(image.re(), image.im());
    }
    return image;
  }

  /** Each rotation by θ is three shears, by −tan(θ / 2), sin θ and −tan(θ / 2). */
  private void rotate(float[] data, Vec3 degrees) {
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
  private double stepMm(int coordinate) {
    return orientation.sign(coordinate) * grid.voxelSizeMm(orientation.voxelAxis(coordinate));
  }
}
