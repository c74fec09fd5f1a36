package org.motionqi.imaging.anatomy;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.Voxels;

/**
 * A coarse lattice of cubes over a scan's field of view. Its axes are the scan's own, reordered and
 * flipped to point as nearly as they can to the right, the front and the top, and it is centred on
 * the field of view, so it does not depend on the order in which the scan is stored.
 */
final class WorkingGrid {
  private static final int[][] ORDERS = {
    {0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}
  };

  private final Grid scan;
  private final Grid grid;
  // All of these are indexed by the scan's axes.
  private final int[] cells = new int[3];
  private final int[] stride = new int[3];
  private final int[] gridAxis = new int[3];
  private final double[] voxelsPerCell = new double[3];
  private final int firstCell;

  WorkingGrid(Grid scan, double cellMm) {
    this.scan = scan;
    int[] scanAxis = nearestOrder(scan);
    double[] toScan = new double[12];
    int step = 1;
    int first = 0;
    for (int axis = 0; axis < 3; axis++) {
      int a = scanAxis[axis];
      int sign = scan.voxelToWorld().get(axis, a) < 0 ? -1 : 1;
      // Rounded, so that the last bits of a header do not decide between two lattices.
      voxelsPerCell[a] = cellMm / (Math.rint(scan.voxelSizeMm(a) * 1e4) / 1e4);
      cells[a] = Math.max(2, (int) Math.ceil(scan.size(a) / voxelsPerCell[a] - 0.01));
      gridAxis[a] = axis;
      stride[a] = sign * step;
      first += sign < 0 ? step * (cells[a] - 1) : 0;
      step *= cells[a];
      toScan[4 * a + axis] = sign * voxelsPerCell[a];
      toScan[4 * a + 3] = (scan.size(a) - 1 - sign * voxelsPerCell[a] * (cells[a] - 1)) / 2;
    }
    firstCell = first;
    grid =
        new Grid(
            cells[scanAxis[0]],
            cells[scanAxis[1]],
            cells[scanAxis[2]],
            scan.voxelToWorld().times(Affine.ofRows(toScan)));
  }

  Grid scan() {
    return scan;
  }

  Grid grid() {
    return grid;
  }

  /** The rotation that takes a direction in the world to one along this grid's axes. */
  Affine fromWorldAxes() {
    double[] rows = new double[12];
    for (int axis = 0; axis < 3; axis++) {
      for (int world = 0; world < 3; world++) {
        rows[4 * axis + world] = grid.voxelToWorld().get(world, axis) / grid.voxelSizeMm(axis);
      }
    }
    return Affine.ofRows(rows);
  }

  /** The mean of the scan over each cell, after limiting its values; NaN counts as the lowest. */
  Volume reduce(Volume volume, float lowest, float highest) {
    Shares[] shares = {shares(0), shares(1), shares(2)};
    int nx = scan.nx();
    float[] out = new float[grid.voxelCount()];
    float[] row = new float[nx];
    float[][] rows = new float[cells[1]][nx];
    float[] plane = new float[cells[0] * cells[1]];
    for (int z = 0; z < scan.nz(); z++) {
      for (int y = 0; y < scan.ny(); y++) {
        limit(volume.data(), scan.index(0, y, z), row, lowest, highest);
        shares[1].spread(y, row, rows);
      }
      Arrays.fill(plane, 0);
      for (int y = 0; y < cells[1]; y++) {
        shares[0].spread(rows[y], plane, y * cells[0]);
        Arrays.fill(rows[y], 0);
      }
      for (int k = shares[2].start[z]; k < shares[2].start[z + 1]; k++) {
        addPlane(plane, shares[2].weight[k], out, firstCell + shares[2].cell[k] * stride[2]);
      }
    }
    return new Volume(grid, out);
  }

  /**
   * The scan's voxels where a field, linearly interpolated, is above a positive level.
   *
   * @param part the field in a box of this grid; it is zero elsewhere
   */
  Mask expand(Volume part, Box box, float level) {
    Box above = part.above(level).bounds();
    Box near = above.shifted(box.x(), box.y(), box.z()).grow(1).intersect(grid.box());
    float[] field = part.crop(near.relativeTo(box)).data();
    Between x = between(0, near);
    Between y = between(1, near);
    Between z = between(2, near);
    boolean[] out = new boolean[scan.voxelCount()];
    float[][] rows = new float[y.cells][x.cells];
    boolean[] reaches = new boolean[y.cells];
    float[] row = new float[x.cells];
    for (int k = 0; k < z.lower.length; k++) {
      for (int j = 0; j < y.cells; j++) {
        reaches[j] =
            x.blend(field, y.offset(j) + z.offset(z.lower[k]), z.step, z.share[k], rows[j], level);
      }
      for (int j = 0; j < y.lower.length; j++) {
        if (reaches[y.lower[j]] || reaches[y.lower[j] + 1]) {
          Voxels.blend(rows[y.lower[j]], rows[y.lower[j] + 1], y.share[j], row);
          x.threshold(
              row, level, out, scan.index(x.firstVoxel, y.firstVoxel + j, z.firstVoxel + k));
        }
      }
    }
    return new Mask(scan, out);
  }

  /**
   * The voxels of one axis that lie between some cells.
   *
   * @param step from one cell to the next, in a field on their box
   * @param lower for each voxel, the cell before it, counted from the first
   * @param share the weight of the cell after it
   */
  private record Between(int cells, int step, int firstVoxel, int[] lower, float[] share) {
    int offset(int cell) {
      return step * (step > 0 ? cell : cell + 1 - cells);
    }

    /** Interpolates a row of cells with another, and tells whether it passes the level. */
    boolean blend(float[] field, int start, int toOther, float weight, float[] row, float level) {
      boolean any = false;
      for (int x = 0, at = start + offset(0); x < cells; x++, at += step) {
        row[x] = field[at] + weight * (field[at + toOther] - field[at]);
        any |= row[x] > level;
      }
      return any;
    }

    void threshold(float[] row, float level, boolean[] out, int start) {
      for (int x = 0; x < lower.length; x++) {
        float low = row[lower[x]];
        out[start + x] = low + share[x] * (row[lower[x] + 1] - low) > level;
      }
    }
  }

  private Between between(int axis, Box box) {
    int start = new int[] {box.x(), box.y(), box.z()}[gridAxis[axis]];
    int count = new int[] {box.nx(), box.ny(), box.nz()}[gridAxis[axis]];
    int step = new int[] {1, box.nx(), box.nx() * box.ny()}[gridAxis[axis]];
    int first = stride[axis] > 0 ? start : cells[axis] - start - count;
    int voxel = voxelsBefore(axis, first);
    int[] lower = new int[Math.max(0, voxelsBefore(axis, first + count - 1) - voxel)];
    float[] share = new float[lower.length];
    for (int i = 0; i < lower.length; i++) {
      lower[i] = lower(axis, voxel + i) - first;
      share[i] = (float) position(axis, voxel + i) - lower(axis, voxel + i);
    }
    return new Between(count, stride[axis] > 0 ? step : -step, voxel, lower, share);
  }

  private int voxelsBefore(int axis, int cell) {
    return (int) IntStream.range(0, scan.size(axis)).filter(v -> lower(axis, v) < cell).count();
  }

  private double position(int axis, int voxel) {
    return Math.max(0, Math.min(cells[axis] - 1, unclamped(axis, voxel)));
  }

  private double unclamped(int axis, double voxel) {
    return (voxel - (scan.size(axis) - 1) / 2.0) / voxelsPerCell[axis] + (cells[axis] - 1) / 2.0;
  }

  private int lower(int axis, int voxel) {
    return Math.min(cells[axis] - 2, (int) position(axis, voxel));
  }

  private void addPlane(float[] plane, float weight, float[] out, int start) {
    for (int y = 0; y < cells[1]; y++) {
      int at = start + y * stride[1];
      for (int x = 0; x < cells[0]; x++, at += stride[0]) {
        out[at] += weight * plane[y * cells[0] + x];
      }
    }
  }

  private static void limit(float[] data, int start, float[] row, float lowest, float highest) {
    for (int x = 0; x < row.length; x++) {
      float value = data[start + x];
      row[x] = value > highest ? highest : value >= lowest ? value : lowest;
    }
  }

  /** Which cells each voxel of one axis overlaps, and its share of each cell's mean. */
  private static final class Shares {
    final int[] start;
    final int[] voxel;
    final int[] cell;
    final float[] weight;

    Shares(int voxels, int cells) {
      start = new int[voxels + 1];
      cell = new int[2 * voxels + cells];
      voxel = new int[cell.length];
      weight = new float[cell.length];
    }

    void spread(int from, float[] row, float[][] rows) {
      for (int k = start[from]; k < start[from + 1]; k++) {
        Voxels.addScaled(rows[cell[k]], row, weight[k], row.length);
      }
    }

    void spread(float[] row, float[] out, int offset) {
      for (int k = 0, end = start[row.length]; k < end; k++) {
        out[offset + cell[k]] += weight[k] * row[voxel[k]];
      }
    }
  }

  private Shares shares(int axis) {
    Shares shares = new Shares(scan.size(axis), cells[axis]);
    double[] covered = new double[cells[axis]];
    int count = 0;
    for (int voxel = 0; voxel < scan.size(axis); voxel++) {
      double from = unclamped(axis, voxel - 0.5) + 0.5;
      double to = unclamped(axis, voxel + 0.5) + 0.5;
      for (int cell = Math.max(0, (int) from); cell < to && cell < cells[axis]; cell++) {
        double overlap = Math.min(to, cell + 1) - Math.max(from, cell);
        if (overlap > 1e-6) {
          shares.voxel[count] = voxel;
          shares.cell[count] = cell;
          shares.weight[count++] = (float) overlap;
          covered[cell] += overlap;
        }
      }
      shares.start[voxel + 1] = count;
    }
    for (int k = 0; k < count; k++) {
      shares.weight[k] = (float) (shares.weight[k] / covered[shares.cell[k]]);
    }
    return shares;
  }

  private static int[] nearestOrder(Grid scan) {
    int[] best = ORDERS[0];
    double bestAgreement = 0;
    for (int[] order : ORDERS) {
      double agreement = 0;
      for (int axis = 0; axis < 3; axis++) {
        agreement +=
            Math.abs(scan.voxelToWorld().get(axis, order[axis])) / scan.voxelSizeMm(order[axis]);
      }
      if (agreement > bestAgreement) {
        bestAgreement = agreement;
        best = order;
      }
    }
    return best;
  }
}
