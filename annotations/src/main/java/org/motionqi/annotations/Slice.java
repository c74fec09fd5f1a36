package org.motionqi.annotations;

import java.util.List;
import java.util.Locale;
import org.motionqi.annotations.simulation.Axis;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;

/** One slice of a scan: its plane, and its index from 0 along the scan's own voxel axis. */
public record Slice(Plane plane, int index) {
  /** The orientation of a slice. On an oblique scan it stands for the nearest plane of voxels. */
  public enum Plane {
    SAGITTAL(Axis.LEFT_RIGHT),
    CORONAL(Axis.POSTERIOR_ANTERIOR),
    AXIAL(Axis.INFERIOR_SUPERIOR);

    private final Axis normal;

    Plane(Axis normal) {
      this.normal = normal;
    }

    /** The voxel axis along which slices of this plane are counted. */
    public int voxelAxis(Grid grid) {
      return normal.voxelAxis(grid);
    }
  }

  /** The voxels of a mask that lie in any of the slices. */
  static Mask select(Mask mask, List<Slice> slices) {
    Grid grid = mask.grid();
    boolean[][] chosen = {new boolean[grid.nx()], new boolean[grid.ny()], new boolean[grid.nz()]};
    for (Slice slice : slices) {
      boolean[] along = chosen[slice.plane.voxelAxis(grid)];
      if (slice.index < 0 || slice.index >= along.length) {
        throw MotionqiException.badData(
            String.format(
                Locale.ROOT,
                "there is no %s slice %d: counted from 0, the last is %d. Check the plane and the"
                    + " index.",
                slice.plane.name().toLowerCase(Locale.ROOT),
                slice.index,
                along.length - 1));
      }
      along[slice.index] = true;
    }
    Mask out = Mask.empty(grid);
    mask.forEachRun(
        (y, z, first, end) -> {
          for (int x = first, i = grid.index(x, y, z); x < end; x++, i++) {
            out.data()[i] = chosen[0][x] || chosen[1][y] || chosen[2][z];
          }
        });
    return out;
  }
}
