package org.motionqi.annotations.simulation;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Api;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;

/**
 * Acquires a still scan again while the head moves.
 *
 * <p>Translations are exact for every shot. Rotations are Fourier shears, which do not blur, and
 * are rounded to a few distinct values. The centre of k-space is taken at the still pose, so the
 * twin stays aligned with its still scan. Changes of the main field and non-rigid motion are not
 * modelled. A scan with {@linkplain ThickSlices#axisOf thick slices} is acquired as a 2D
 * multi-slice spin echo, and any other as a 3D scan.
 *
 * <p>Prepare one simulator for a scan. It is immutable, and each simulation runs on its caller's
 * thread.
 *
 * <pre>{@code
 * Trajectory nod = Trajectory.random(Family.NOD, 2.5, seed);
 * Volume moved = new MotionSimulator(scan).simulate(nod, Acquisition.random(seed), seed).moved();
 * }</pre>
 */
@Api
public final class MotionSimulator {
  private static final int DEFAULT_ROTATIONS = 3;
  private static final double G_PER_ACCELERATION = 0.3;
  private static final double MARGIN_MM = 5;
  private static final double VERTEX_TO_CENTRE_MM = 80;
  private static final double HEAD_THRESHOLD = 0.25;
  private static final double SMALLEST_SECTION_MM2 = 60;
  private static final double LARGEST_BRAIN_MM3 = 2.3e6;

  private final Volume scan;
  private final double brightTissue;
  private final Box view;
  private final ScanNoise noise;
  private final Encoder encoder;
  private final @Nullable SliceEncoder sliceEncoder;
  private final @Nullable Mask keep;

  /**
   * Prepares a whole head. Negative values and those that are not finite are taken as zero. What
   * defacing has blanked is blanked again after the ghosts have formed.
   */
  public MotionSimulator(Volume scan) {
    this(scan, false, 0);
  }

  private MotionSimulator(Volume input, boolean stripped, long seed) {
    scan = magnitudes(input);
    brightTissue = BrightTissue.of(scan);
    if (brightTissue == 0) {
      throw MotionqiException.badData("The scan has no positive voxels. Give a magnitude image.");
    }
    Box bounds = headBounds(scan, HEAD_THRESHOLD * brightTissue);
    view = fieldOfView(scan.grid(), bounds, MARGIN_MM + (stripped ? SyntheticScalp.REACH_MM : 0));
    noise = new ScanNoise(scan.crop(view), HEAD_THRESHOLD * brightTissue);
    Volume head = noise.head();
    keep = stripped ? scan.above(0) : Defacing.spared(scan, brightTissue);
    Volume whole = stripped ? SyntheticScalp.around(head, brightTissue, seed) : head;
    Vec3 centre = centre(scan.grid(), bounds).minus(new Vec3(view.x(), view.y(), view.z()));
    Encoder shears = new Encoder(whole, centre);
    encoder = shears;
    sliceEncoder =
        ThickSlices.axisOf(scan.grid())
            .map(axis -> new SliceEncoder(shears, whole, centre, axis))
            .orElse(null);
  }

  /**
   * Prepares a skull-stripped brain. Much real ringing is the ghost of scalp fat, so the brain gets
   * a synthetic scalp first, and voxels that were zero are set to zero again afterwards.
   */
  public static MotionSimulator withScalp(Volume strippedBrain, long seed) {
    return new MotionSimulator(strippedBrain, true, seed);
  }

  /**
   * Whether over half of a scan is zero and the rest is no larger than a brain, 2.3 litres. The
   * head of an infant whose background has been removed also passes.
   */
  public static boolean looksStripped(Volume scan) {
    Mask positive = scan.above(0);
    return positive.count() < scan.data().length / 2 && positive.volumeMm3() < LARGEST_BRAIN_MM3;
  }

  /** Simulates with up to three distinct rotations. The seed sets the bias field and the noise. */
  public Simulation simulate(Trajectory trajectory, Acquisition acquisition, long seed) {
    return simulate(trajectory, acquisition, seed, DEFAULT_ROTATIONS);
  }

  /** Simulates with up to a given number of distinct rotations; the time grows in proportion. */
  public Simulation simulate(
      Trajectory trajectory, Acquisition settings, long seed, int rotations) {
    if (rotations < 1) {
      throw MotionqiException.usage("The number of rotations must be 1 or more.");
    }
    Acquisition acquisition = applied(settings);
    Encoding encoding =
        sliceEncoder == null
            ? planeByPlane(trajectory, acquisition, seed, rotations)
            : sliceBySlice(sliceEncoder, trajectory, acquisition, rotations);
    List<Pose> poses = encoding.poses();
    double noiseSd = brightTissue * acquisition.noise() * Math.sqrt(acquisition.acceleration());
    int coils = acquisition.coils();
    double gFactor = coils == 1 ? 1 : 1 + G_PER_ACCELERATION * (acquisition.acceleration() - 1);
    Receiver receiver = new Receiver(scan, view, acquisition.shading(), noiseSd, gFactor, seed);
    Volume still = scan;
    if (acquisition.partialFourier() < 1) {
      List<Pose> rest = Collections.nCopies(poses.size(), Pose.STILL);
      still = strip(receiver.magnitude(noise.restore(encoding.image().apply(rest))));
    } else if (acquisition.shading() > 0 || noiseSd > 0) {
      still = strip(receiver.magnitude(null));
    }
    Volume moved =
        trajectory.amplitudeDegrees() == 0
            ? still
            : strip(receiver.magnitude(noise.restore(encoding.image().apply(poses))));
    return new Simulation(moved, still, poses, brightTissue);
  }

  /** The settings as they apply to this scan: see {@link Acquisition#withinSlices}. */
  public Acquisition applied(Acquisition settings) {
    return ThickSlices.axisOf(scan.grid()).map(settings::withinSlices).orElse(settings);
  }

  /** The poses to simulate, and what makes an image from as many poses. */
  private record Encoding(List<Pose> poses, Function<List<Pose>, Encoder.Image> image) {}

  private Encoding planeByPlane(
      Trajectory trajectory, Acquisition acquisition, long seed, int rotations) {
    Axis axis = acquisition.phaseAxis();
    Schedule schedule = new Schedule(acquisition, encoder.planes(axis));
    ObjectPhase phase = new ObjectPhase(acquisition.objectPhase(), seed);
    return new Encoding(
        PoseClusters.roundRotations(
            trajectory.poses(schedule.shots(), schedule.shotOf(0)), rotations),
        poses -> encoder.acquire(axis, schedule, poses, acquisition.coils(), phase));
  }

  /** Translations are rounded too, so there are twice as many poses as rotations in 3D. */
  private static Encoding sliceBySlice(
      SliceEncoder slices, Trajectory trajectory, Acquisition acquisition, int rotations) {
    SliceSchedule schedule = slices.schedule(acquisition);
    return new Encoding(
        PoseClusters.round(trajectory.poses(schedule.moments(), schedule.centre()), 2 * rotations),
        poses -> slices.acquire(acquisition.phaseAxis(), schedule, poses));
  }

  private Volume strip(Volume volume) {
    if (keep != null) {
      keep.fillOutside(volume.data(), 0);
    }
    return volume;
  }

  private static Volume magnitudes(Volume scan) {
    float[] copy = null;
    float[] data = scan.data();
    for (int i = 0; i < data.length; i++) {
      if (data[i] < 0 || !Float.isFinite(data[i])) {
        copy = copy == null ? data.clone() : copy;
        copy[i] = 0;
      }
    }
    return copy == null ? scan : new Volume(scan.grid(), copy);
  }

  /** The box of the slices that hold more than specks above the threshold. */
  private static Box headBounds(Volume scan, double threshold) {
    Grid grid = scan.grid();
    int[][] counts = scan.above(threshold).countsBySlice();
    int[] first = new int[3];
    int[] size = new int[3];
    for (int axis = 0; axis < 3; axis++) {
      int[] count = counts[axis];
      double enough =
          Math.min(
              SMALLEST_SECTION_MM2 * grid.voxelSizeMm(axis) / grid.voxelVolumeMm3(),
              0.05 * Arrays.stream(count).max().orElse(0));
      int last = count.length - 1;
      while (count[first[axis]] < enough) {
        first[axis]++;
      }
      while (count[last] < enough) {
        last--;
      }
      size[axis] = last - first[axis] + 1;
    }
    return new Box(first[0], first[1], first[2], size[0], size[1], size[2]);
  }

  private static Box fieldOfView(Grid grid, Box head, double marginMm) {
    int nx = LineFft.friendlyLength(head.nx() + (int) (2 * marginMm / grid.voxelSizeMm(0)));
    int ny = LineFft.friendlyLength(head.ny() + (int) (2 * marginMm / grid.voxelSizeMm(1)));
    int nz = LineFft.friendlyLength(head.nz() + (int) (2 * marginMm / grid.voxelSizeMm(2)));
    return new Box(
        head.x() - (nx - head.nx()) / 2,
        head.y() - (ny - head.ny()) / 2,
        head.z() - (nz - head.nz()) / 2,
        nx,
        ny,
        nz);
  }

  /** The middle of the box, or the middle of the cranium if the box takes in a long neck. */
  private static Vec3 centre(Grid grid, Box head) {
    double[] size = {head.nx(), head.ny(), head.nz()};
    double[] centre = {
      head.x() + (size[0] - 1) / 2, head.y() + (size[1] - 1) / 2, head.z() + (size[2] - 1) / 2
    };
    Orientation orientation = new Orientation(grid);
    int up = orientation.voxelAxis(2);
    centre[up] +=
        orientation.sign(2)
            * Math.max(0, size[up] / 2 - VERTEX_TO_CENTRE_MM / grid.voxelSizeMm(up));
    return new Vec3(centre[0], centre[1], centre[2]);
  }
}
