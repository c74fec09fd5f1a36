package org.motionqi.annotations.simulation;

import java.util.List;
import java.util.stream.IntStream;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;

/** A still scan and its moved twin, on the grid of the scan that they were made from. */
public final class Simulation {
  /** The artefact level above which a voxel is labelled as motion. */
  public static final double MOTION_LEVEL = 0.025;

  private static final double LEVEL_SIGMA_MM = 3;

  private final Volume moved;
  private final Volume still;
  private final List<Pose> poses;
  private final double brightTissue;

  Simulation(Volume moved, Volume still, List<Pose> poses, double brightTissue) {
    this.moved = moved;
    this.still = still;
    this.poses = poses;
    this.brightTissue = brightTissue;
  }

  public Volume moved() {
    return moved;
  }

  /** The same acquisition, bias field and noise without the motion. */
  public Volume still() {
    return still;
  }

  /** The pose at each shot, as simulated: with its rotation rounded. */
  public List<Pose> poses() {
    return poses;
  }

  /** The RMS of {@link Pose#displacementMm} over the shots. */
  public double severityMm() {
    return Trajectory.severityMm(poses);
  }

  /**
   * The local RMS of moved − still, under a Gaussian of σ 3 mm, as a share of {@link BrightTissue}.
   * Each call computes it anew.
   */
  public Volume level() {
    return level(moved.grid().box());
  }

  /** The same within a mask, which is faster. Elsewhere the values mean nothing. */
  public Volume level(Mask wanted) {
    Grid grid = moved.grid();
    double finestMm = IntStream.range(0, 3).mapToDouble(grid::voxelSizeMm).min().orElseThrow();
    int reach = Gaussian.kernel(LEVEL_SIGMA_MM / finestMm).length / 2;
    return level(wanted.bounds().grow(reach).intersect(grid.box()));
  }

  private Volume level(Box box) {
    Volume squares = moved.crop(box);
    squareChanges(squares.data(), still.crop(box).data(), (float) (1 / brightTissue));
    Volume level = Gaussian.smoothMm(squares, LEVEL_SIGMA_MM);
    takeRoots(level.data());
    Box whole = moved.grid().box().relativeTo(box);
    return new Volume(moved.grid(), level.crop(whole).data());
  }

  private static void squareChanges(float[] values, float[] before, float scale) {
    for (int i = 0; i < values.length; i++) {
      float change = scale * (values[i] - before[i]);
      values[i] = change * change;
    }
  }

  private static void takeRoots(float[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) Math.sqrt(values[i]);
    }
  }
}
