package org.motionqi.quiqi.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Vec3;
import org.motionqi.quiqi.glm.BlockFit;

/**
 * The smoothness of residuals on a grid, of which one slice is kept.
 *
 * <p>Let u be a voxel's residuals scaled to length 1, and Δ the n × D matrix of the differences
 * from u to its next neighbour along each axis. The voxel holds √det(ΔᵀΔ) / (4 ln 2)^(D/2) resels
 * (Worsley et al. 1999). The mean over voxels whose neighbours are in the mask is 1 / Π FWHM, which
 * is shared among the axes in proportion to the mean length of each column of Δ. Differences
 * understate derivatives, so a kernel under about three voxels wide seems wider than it is.
 */
final class VoxelSmoothness implements SmoothnessEstimator.Sums {
  /** Below this, det(ΔᵀΔ) over the product of its diagonal is rounding error. */
  private static final double SINGULAR = 1e-5;

  private static final int AT_ONCE = 256;

  private final Grid grid;
  private final Lattice lattice;
  private final int[] axes;

  /** For each voxel of the mask, its next neighbour in the mask along each axis in use, or −1. */
  private final int[][] neighbours;

  /** Each scan's scaled residuals in the latest voxels: voxel j is at j modulo the length. */
  private final float[][] recent;

  private final double[] lengthSums = new double[3];
  private double volumeSum;
  private long counted;
  private int received;
  private int done;

  VoxelSmoothness(Mask mask, int scanCount) {
    this.grid = mask.grid();
    this.lattice = new Lattice(mask);
    this.axes = lattice.axes();
    boolean[] inside = mask.data();
    int[] voxels = IntStream.range(0, inside.length).filter(index -> inside[index]).toArray();
    neighbours = Arrays.stream(axes).mapToObj(axis -> next(voxels, axis)).toArray(int[][]::new);
    int reach = 0;
    for (int[] next : neighbours) {
      for (int j = 0; j < next.length; j++) {
        reach = Math.max(reach, next[j] - j);
      }
    }
    recent = new float[scanCount][reach + AT_ONCE];
  }

  @Override
  public void add(BlockFit fit) {
    double[] scale = new double[fit.count()];
    int df = recent.length - fit.coordinates().length;
    Arrays.setAll(scale, j -> 1 / Math.sqrt(df * fit.residualVariance()[j]));
    for (int from = 0; from < scale.length && axes.length > 0; ) {
      int at = received % recent[0].length;
      int count = Math.min(Math.min(AT_ONCE, scale.length - from), recent[0].length - at);
      for (int i = 0; i < recent.length; i++) {
        keep(fit.residuals()[i], scale, from, recent[i], at, count);
      }
      from += count;
      received += count;
      while (isReady(done)) {
        addVoxels();
      }
    }
  }

  private static void keep(double[] row, double[] scale, int from, float[] to, int at, int count) {
    for (int j = 0; j < count; j++) {
      to[at + j] = (float) (scale[from + j] * row[from + j]);
    }
  }

  /** Neighbours along the last axis are the latest to arrive. */
  private boolean isReady(int voxel) {
    return voxel < received && neighbours[axes.length - 1][voxel] < received;
  }

  @Override
  public Smoothness result() {
    double[] fwhm = {Double.NaN, Double.NaN, Double.NaN};
    double product = 1;
    for (int a = 0; a < axes.length; a++) {
      product *= lengthSums[a] / counted;
    }
    double independence = volumeSum / counted / product;
    for (int a = 0; a < axes.length && independence * independence > SINGULAR; a++) {
      double step = lengthSums[a] / counted * Math.pow(independence, 1.0 / axes.length);
      fwhm[axes[a]] = Math.sqrt(SmoothnessEstimator.ROUGHNESS_OF_UNIT_FWHM) / step;
    }
    return new Smoothness(grid, lattice, new Vec3(fwhm[0], fwhm[1], fwhm[2]));
  }

  /** Takes the next voxels that are ready, and sums over the scans for all of them at once. */
  private void addVoxels() {
    // A run is its place in the rows, and where its voxels and their neighbours start in recent.
    List<int[]> runs = new ArrayList<>();
    int[] before = new int[0];
    int count = 0;
    for (; count < AT_ONCE && isReady(done); done++) {
      int[] run = {count, done % recent[0].length, place(0), place(1), place(2)};
      if (run[2] >= 0 && run[3] >= 0 && run[4] >= 0) {
        boolean follows = count > 0;
        for (int k = 1; k < run.length && follows; k++) {
          follows = run[k] == before[k] + 1;
        }
        if (!follows) {
          runs.add(run);
        }
        before = run;
        count++;
      }
    }
    runs.add(new int[] {count});
    float[][] sums = sumDifferences(runs.toArray(int[][]::new), count);
    for (int j = 0; j < count; j++) {
      addVoxel(
          sums[0][j],
          axes.length < 2 ? 1 : sums[1][j],
          axes.length < 3 ? 1 : sums[2][j],
          sums[3][j],
          sums[5][j],
          sums[4][j]);
    }
  }

  /**
   * Negative if there is no neighbour. Along an axis that is not in use, it is the voxel itself.
   */
  private int place(int a) {
    return (a < axes.length ? neighbours[a][done] : done) % recent[0].length;
  }

  /** The entries xx, yy, zz, xy, yz and zx of each voxel's ΔᵀΔ. */
  private float[][] sumDifferences(int[][] runs, int count) {
    float[][] rows = new float[4][count];
    float[][] sums = new float[6][count];
    for (float[] scan : recent) {
      for (int r = 0; r + 1 < runs.length; r++) {
        for (int k = 0; k < rows.length; k++) {
          System.arraycopy(scan, runs[r][k + 1], rows[k], runs[r][0], runs[r + 1][0] - runs[r][0]);
        }
      }
      for (int a = 0; a < 3; a++) {
        addProducts(sums[a], sums[3 + a], rows[0], rows[1 + a], rows[1 + (a + 1) % 3]);
      }
    }
    return sums;
  }

  private static void addProducts(
      float[] squares, float[] products, float[] here, float[] next, float[] other) {
    for (int j = 0; j < here.length; j++) {
      float step = next[j] - here[j];
      float across = other[j] - here[j];
      squares[j] += step * step;
      products[j] += step * across;
    }
  }

  private void addVoxel(float xx, float yy, float zz, float xy, float xz, float yz) {
    double determinant =
        (double) xx * yy * zz
            + 2.0 * xy * xz * yz
            - (double) xx * yz * yz
            - (double) yy * xz * xz
            - (double) zz * xy * xy;
    if (Double.isFinite(determinant)) {
      volumeSum += Math.sqrt(Math.max(0, determinant));
      lengthSums[0] += Math.sqrt(xx);
      lengthSums[1] += Math.sqrt(yy);
      lengthSums[2] += Math.sqrt(zz);
      counted++;
    }
  }

  private int[] next(int[] voxels, int axis) {
    int stride = axis == 0 ? 1 : axis == 1 ? grid.nx() : grid.nx() * grid.ny();
    int size = grid.size(axis);
    int[] next = new int[voxels.length];
    int ahead = 0;
    for (int j = 0; j < voxels.length; j++) {
      while (ahead < voxels.length - 1 && voxels[ahead] < voxels[j] + stride) {
        ahead++;
      }
      boolean found = voxels[ahead] == voxels[j] + stride && voxels[j] / stride % size < size - 1;
      next[j] = found ? ahead : -1;
    }
    return next;
  }
}
