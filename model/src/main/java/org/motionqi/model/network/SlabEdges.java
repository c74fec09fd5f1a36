package org.motionqi.model.network;

import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;

/**
 * What the network sees beyond a scan's field of view. Where that cuts through the brain, as in a
 * slab, a step to zero would look like ringing, so the scan is mirrored. Elsewhere there are zeros.
 */
final class SlabEdges {
  /** A face cuts the brain if this much of it is tissue, with brain at it or just behind it. */
  private static final double LEAST_CUT_MM2 = 500;

  private static final int DEPTH_VOXELS = 4;
  private static final float TISSUE = 0.25f;

  private final Grid grid;
  private final int[] before;
  private final Box wanted;

  /** For each axis, whether its low and its high face are mirrored. */
  private final boolean[][] cut = new boolean[3][2];

  /**
   * Looks at the faces that a box reaches beyond.
   *
   * @param inView the normalised scan, in the part of the box that the field of view covers
   * @param brain on the same grid
   * @param wanted the box, in the voxels of that part
   */
  SlabEdges(Volume inView, Mask brain, Box wanted) {
    this.wanted = wanted;
    grid = inView.grid();
    before = new int[] {-wanted.x(), -wanted.y(), -wanted.z()};
    int[] size = {wanted.nx(), wanted.ny(), wanted.nz()};
    for (int axis = 0; axis < 3; axis++) {
      cut[axis][0] = before[axis] > 0 && cuts(inView, brain, axis, true);
      cut[axis][1] =
          size[axis] - before[axis] > grid.size(axis) && cuts(inView, brain, axis, false);
    }
  }

  private boolean cuts(Volume scan, Mask brain, int axis, boolean low) {
    int[] stride = {1, grid.nx(), grid.nx() * grid.ny()};
    int one = (axis + 1) % 3;
    int other = (axis + 2) % 3;
    int face = low ? 0 : (grid.size(axis) - 1) * stride[axis];
    int inward = Math.min(DEPTH_VOXELS, grid.size(axis) / 2) * stride[axis] * (low ? 1 : -1);
    int count = 0;
    for (int a = 0; a < grid.size(one); a++) {
      for (int b = 0; b < grid.size(other); b++) {
        int i = face + a * stride[one] + b * stride[other];
        count += scan.data()[i] > TISSUE && (brain.data()[i] || brain.data()[i + inward]) ? 1 : 0;
      }
    }
    return count * grid.voxelSizeMm(one) * grid.voxelSizeMm(other) >= LEAST_CUT_MM2;
  }

  /** The whole box, from an image of the part in view. */
  Volume extend(Volume inView) {
    if (wanted.equals(grid.box())) {
      return inView;
    }
    Volume out = Volume.zeros(grid.crop(wanted));
    int[] xs = sources(0, wanted.nx());
    int[] ys = sources(1, wanted.ny());
    int[] zs = sources(2, wanted.nz());
    for (int z = 0; z < zs.length; z++) {
      for (int y = 0; y < ys.length; y++) {
        if (zs[z] >= 0 && ys[y] >= 0) {
          extendRow(
              inView.data(),
              grid.index(0, ys[y], zs[z]),
              xs,
              out.data(),
              out.grid().index(0, y, z));
        }
      }
    }
    return out;
  }

  private void extendRow(float[] inView, int from, int[] xs, float[] out, int to) {
    System.arraycopy(inView, from, out, to + before[0], grid.nx());
    for (int k = 0; k < xs.length - grid.nx(); k++) {
      int x = k < before[0] ? k : k + grid.nx();
      out[to + x] = xs[x] < 0 ? 0 : inView[from + xs[x]];
    }
  }

  /** For each voxel of the box along an axis, the one in view that it shows, or −1. */
  private int[] sources(int axis, int length) {
    int size = grid.size(axis);
    int period = Math.max(1, 2 * size - 2);
    int[] sources = new int[length];
    for (int i = 0; i < length; i++) {
      int at = i - before[axis];
      int folded = Math.floorMod(at, period);
      boolean blank = at < 0 ? !cut[axis][0] : at >= size && !cut[axis][1];
      sources[i] = blank ? -1 : Math.min(folded, period - folded);
    }
    return sources;
  }
}
