package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Vec3;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.Rows;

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

  private final Grid grid;
  private final Lattice lattice;
  private final int scanCount;
  private final int[] axes;

  /** For each voxel of the mask, its next neighbour in the mask along each axis in use, or −1. */
  private final int[][] neighbours;

  /** The scaled residuals of the latest voxels: voxel j is at j modulo the length. */
  private final float[][] recent;

  private final double[] lengthSums = new double[3];
  private double volumeSum;
  private long counted;
  private int received;
  private int done;

  VoxelSmoothness(Mask mask, int scanCount) {
    this.grid = mask.grid();
    this.lattice = new Lattice(mask);
    this.scanCount = scanCount;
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
    recent = new float[reach + 1][scanCount];
  }

  @Override
  public void add(BlockFit fit) {
    double[][] residuals = fit.residuals();
    double[] squares = new double[fit.count()];
    for (int i = 0; i < scanCount; i++) {
      Rows.addProduct(squares, residuals[i], residuals[i], fit.count());
    }
    for (int j = 0; j < fit.count() && axes.length > 0; j++) {
      double scale = 1 / Math.sqrt(squares[j]);
      float[] scaled = recent[(received + j) % recent.length];
      for (int i = 0; i < scanCount; i++) {
        scaled[i] = (float) (scale * residuals[i][j]);
      }
      int[] last = neighbours[axes.length - 1];
      for (; done <= received + j && last[done] <= received + j; done++) {
        addVoxel(done);
      }
    }
    received += fit.count();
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

  private void addVoxel(int voxel) {
    for (int[] next : neighbours) {
      if (next[voxel] < 0) {
        return;
      }
    }
    float[] here = recent[voxel % recent.length];
    addDifferences(here, neighbour(voxel, 0), neighbour(voxel, 1), neighbour(voxel, 2));
  }

  private float[] neighbour(int voxel, int a) {
    return recent[(a < axes.length ? neighbours[a][voxel] : voxel) % recent.length];
  }

  private void addDifferences(float[] here, float[] nextX, float[] nextY, float[] nextZ) {
    float xx = 0;
    float yy = axes.length < 2 ? 1 : 0;
    float zz = axes.length < 3 ? 1 : 0;
    float xy = 0;
    float xz = 0;
    float yz = 0;
    for (int i = 0; i < here.length; i++) {
      float dx = nextX[i] - here[i];
      float dy = nextY[i] - here[i];
      float dz = nextZ[i] - here[i];
      xx += dx * dx;
      yy += dy * dy;
      zz += dz * dz;
      xy += dx * dy;
      xz += dx * dz;
      yz += dy * dz;
    }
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
