package org.motionqi.model;

import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Morphology;
import org.motionqi.model.network.RowSpans;

/**
 * The voxels of a scan that are to be mapped, and what they need of the model's grid, whose axes
 * are parallel to the scan's.
 *
 * @param bounds the box around them in the scan
 * @param mask the voxels, within that box
 */
record MappedVoxels(Grid scan, Box bounds, Mask mask) {
  /** Covers what interpolation back to the scan's grid reads around the wanted voxels. */
  private static final int INTERPOLATION_REACH = 1;

  /** Interpolation takes a place this near to a voxel's centre for that centre. */
  private static final double ROUNDING_VOXELS = 1e-4;

  static MappedVoxels of(Mask brain, Mask roi) {
    Box bounds = brain.bounds().union(roi.bounds());
    return new MappedVoxels(
        brain.grid(), bounds, Morphology.union(brain.crop(bounds), roi.crop(bounds)));
  }

  /** A box that holds all that is needed. */
  Box boxOn(Grid grid) {
    Affine map = to(grid);
    Vec3 first = map.apply(0, 0, 0);
    Vec3 last = map.apply(bounds.nx() - 1, bounds.ny() - 1, bounds.nz() - 1);
    return between(first, last, 0.5).grow(INTERPOLATION_REACH);
  }

  /** The voxels that interpolation reads. */
  RowSpans rowsOn(Grid grid) {
    Affine map = to(grid);
    RowSpans rows = new RowSpans(grid.ny(), grid.nz());
    mask.forEachRun(
        (y, z, first, end) ->
            rows.include(
                between(map.apply(first, y, z), map.apply(end - 1, y, z), ROUNDING_VOXELS)
                    .intersect(grid.box())));
    return rows;
  }

  private Affine to(Grid grid) {
    return grid.voxelToWorld().inverse().times(mask.grid().voxelToWorld());
  }

  /** The voxels from one place to another, each rounded outwards unless it is within the slack. */
  private static Box between(Vec3 one, Vec3 other, double slack) {
    int[] low = new int[3];
    int[] size = new int[3];
    for (int axis = 0; axis < 3; axis++) {
      low[axis] = (int) Math.floor(Math.min(one.get(axis), other.get(axis)) + slack);
      double high = Math.max(one.get(axis), other.get(axis));
      size[axis] = (int) Math.floor(high + 1 - slack) - low[axis] + 1;
    }
    return new Box(low[0], low[1], low[2], size[0], size[1], size[2]);
  }

  /** A map of probabilities on the scan's grid, with zeros where it is not wanted. */
  Volume from(Volume map) {
    float[] values = Resample.linear(map, mask.grid()).data();
    float[] out = new float[scan.voxelCount()];
    mask.forEachRun(
        (y, z, first, end) -> {
          int to = scan.index(bounds.x() + first, bounds.y() + y, bounds.z() + z);
          for (int i = mask.grid().index(first, y, z), x = first; x < end; x++, i++) {
            out[to++] = values[i] > 1 ? 1 : values[i];
          }
        });
    return new Volume(scan, out);
  }
}
