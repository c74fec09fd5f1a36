package org.motionqi.infer;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.SliceAxis;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Lobes;
import org.motionqi.imaging.anatomy.Tissues;

/**
 * Where in its ROI a scan shows most motion.
 *
 * @param lobe such as {@code left frontal}; null if the scan does not show where its lobes lie
 * @param voxel the place in the scan's voxels, counted from zero
 * @param axis the scan's axis along which the slices to look at are stacked
 * @param plane {@code sagittal}, {@code coronal} or {@code axial}, whichever these are nearest to
 * @param sliceCount the scan's number of such slices
 */
public record MotionPeak(
    @Nullable String lobe, Vec3 voxel, int axis, String plane, int sliceCount) {
  private static final double BLOCK_MM = 8;
  private static final double SMOOTHING_MM = 10;

  /** A place counts as if this share of its surroundings were ROI with no motion. */
  private static final double DAMPING = 0.1;

  private static final double WINDOW_MM = 25;

  /** The slice, counted from one in the order of the file. */
  public int slice() {
    return (int) voxel.get(axis) + 1;
  }

  /** Such as {@code axial 87 of 160}. */
  public String sliceName() {
    return plane + " " + slice() + " of " + sliceCount;
  }

  static MotionPeak of(Volume map, Mask roi, Optional<Lobes> lobes) {
    Grid grid = map.grid();
    int axis = sliceAxis(grid);
    int[] at = worstBlock(map, roi);
    at[axis] = worstSlice(map, roi, at, axis);
    Vec3 world = grid.voxelToWorld().apply(at[0], at[1], at[2]);
    Vec3 normal = grid.voxelToWorld().column(axis);
    String[] planes = {"sagittal", "coronal", "axial"};
    return new MotionPeak(
        lobes.map(found -> found.at(world)).orElse(null),
        new Vec3(at[0], at[1], at[2]),
        axis,
        planes[largest(normal.x(), normal.y(), normal.z())],
        grid.size(axis));
  }

  /** The slices of a 2D scan or a slab, and otherwise the axial ones. */
  private static int sliceAxis(Grid grid) {
    double[] mm = {grid.voxelSizeMm(0), grid.voxelSizeMm(1), grid.voxelSizeMm(2)};
    OptionalInt thick = SliceAxis.of(grid);
    if (thick.isPresent()) {
      return thick.getAsInt();
    }
    if (Tissues.isThinSlab(grid)) {
      return largest(1 / (mm[0] * grid.nx()), 1 / (mm[1] * grid.ny()), 1 / (mm[2] * grid.nz()));
    }
    Affine toWorld = grid.voxelToWorld();
    return largest(toWorld.get(2, 0) / mm[0], toWorld.get(2, 1) / mm[1], toWorld.get(2, 2) / mm[2]);
  }

  /** The middle voxel of the block around which the map is highest. */
  private static int[] worstBlock(Volume map, Mask roi) {
    Grid grid = map.grid();
    int[] step = new int[3];
    int[] size = new int[3];
    for (int a = 0; a < 3; a++) {
      step[a] = voxels(grid, a, BLOCK_MM);
      size[a] = (grid.size(a) - 1) / step[a] + 1;
    }
    Grid blocks =
        new Grid(
            size[0],
            size[1],
            size[2],
            grid.voxelToWorld().times(Affine.scaling(step[0], step[1], step[2])));
    Volume sums = Volume.zeros(blocks);
    Volume counts = Volume.zeros(blocks);
    int[] blockOfX = IntStream.range(0, grid.nx()).map(x -> x / step[0]).toArray();
    roi.forEachRun(
        (y, z, first, end) -> {
          int row = blocks.index(0, y / step[1], z / step[2]);
          for (int x = first, i = grid.index(x, y, z); x < end; x++, i++) {
            sums.data()[row + blockOfX[x]] += map.data()[i];
            counts.data()[row + blockOfX[x]]++;
          }
        });
    float[] sum = Gaussian.smoothMm(sums, SMOOTHING_MM).data();
    float[] count = Gaussian.smoothMm(counts, SMOOTHING_MM).data();
    double[] means = new double[sum.length];
    for (int i = 0; i < means.length; i++) {
      double damped = count[i] + DAMPING * step[0] * step[1] * step[2];
      means[i] = counts.data()[i] > 0 ? Double.MIN_NORMAL + sum[i] / damped : 0;
    }
    int best = largest(means);
    int[] at = {best % size[0], best / size[0] % size[1], best / size[0] / size[1]};
    for (int a = 0; a < 3; a++) {
      at[a] = Math.min(grid.size(a) - 1, at[a] * step[a] + step[a] / 2);
    }
    return at;
  }

  /** The slice near a voxel with most motion around it, since 2D slices move one by one. */
  private static int worstSlice(Volume map, Mask roi, int[] at, int axis) {
    Grid grid = map.grid();
    int[] reach = new int[3];
    for (int a = 0; a < 3; a++) {
      reach[a] = voxels(grid, a, a == axis ? BLOCK_MM / 2 : WINDOW_MM);
    }
    Box box =
        new Box(
                at[0] - reach[0],
                at[1] - reach[1],
                at[2] - reach[2],
                2 * reach[0] + 1,
                2 * reach[1] + 1,
                2 * reach[2] + 1)
            .intersect(grid.box());
    double[] sums = new double[grid.size(axis)];
    sums[at[axis]] = Double.MIN_NORMAL;
    for (int z = box.z(); z < box.z() + box.nz(); z++) {
      for (int y = box.y(); y < box.y() + box.ny(); y++) {
        for (int x = box.x(); x < box.x() + box.nx(); x++) {
          sums[axis == 0 ? x : axis == 1 ? y : z] += roi.get(x, y, z) ? map.get(x, y, z) : 0;
        }
      }
    }
    return largest(sums);
  }

  private static int voxels(Grid grid, int axis, double mm) {
    return (int) Math.max(1, Math.min(grid.size(axis), Math.round(mm / grid.voxelSizeMm(axis))));
  }

  /** The position of the value that is largest in size. */
  private static int largest(double... values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = Math.abs(values[i]) > Math.abs(values[best]) ? i : best;
    }
    return best;
  }
}
