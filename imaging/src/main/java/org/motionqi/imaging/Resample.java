package org.motionqi.imaging;

import java.util.Locale;
import org.motionqi.core.MotionqiException;

/**
 * Moves volumes between grids by their places in the world. Nothing is registered.
 *
 * <p>Every method returns a new array. A field of view ends at the outer faces of its voxels: up to
 * there the edge voxels repeat, and beyond it everything is zero.
 */
public final class Resample {
  /** Just over 2.5%, which takes in the common 250 mm / 256 at a target of 1 mm. */
  private static final double SIZE_TOLERANCE = 0.0251;

  private static final double MAX_CONFORMED_VOXELS = 1 << 28;

  private Resample() {}

  /** Trilinear interpolation, with no anti-aliasing. NaN reaches the voxels that give it weight. */
  public static Volume linear(Volume volume, Grid target) {
    GridMap map = new GridMap(volume.grid(), target);
    if (!map.separable()) {
      return oblique(volume, target, map.toSource());
    }
    Grid ordered = map.order().apply(volume.grid());
    if (ordered.matches(target)) {
      return nearest(volume, target);
    }
    Volume source = map.order().permutes() ? nearest(volume, ordered) : volume;
    GridMap parallel = new GridMap(source.grid(), target);
    return AxisFilter.apply(
        source,
        target,
        AxisFilter.linear(parallel.positions(0), ordered.nx()),
        AxisFilter.linear(parallel.positions(1), ordered.ny()),
        AxisFilter.linear(parallel.positions(2), ordered.nz()));
  }

  /** Gives each target voxel the value of the voxel in which its centre lies. For labels. */
  public static Volume nearest(Volume volume, Grid target) {
    float[] in = volume.data();
    if (volume.grid().matches(target)) {
      return new Volume(target, in.clone());
    }
    float[] out = new float[target.voxelCount()];
    new GridMap(volume.grid(), target)
        .copyNearest(
            (offsets, firstX, endX, from, to) -> {
              for (int x = firstX; x < endX; x++) {
                out[to + x] = offsets[x] < 0 ? 0 : in[from + offsets[x]];
              }
            });
    return new Volume(target, out);
  }

  /** The target voxels whose centres lie in the mask. */
  public static Mask nearest(Mask mask, Grid target) {
    boolean[] in = mask.data();
    if (mask.grid().matches(target)) {
      return new Mask(target, in.clone());
    }
    boolean[] out = new boolean[target.voxelCount()];
    new GridMap(mask.grid(), target)
        .copyNearest(
            (offsets, firstX, endX, from, to) -> {
              for (int x = firstX; x < endX; x++) {
                out[to + x] = offsets[x] >= 0 && in[from + offsets[x]];
              }
            });
    return new Mask(target, out);
  }

  /**
   * Permutes and flips the axes so that they run as nearly as they can to the right, the front and
   * the top. No value is interpolated, and an oblique volume stays oblique.
   */
  public static Volume toRas(Volume volume) {
    return nearest(volume, rasGrid(volume.grid()));
  }

  /** The grid of {@link #toRas}. */
  public static Grid rasGrid(Grid grid) {
    return AxisOrder.nearest(grid.voxelToWorld()).apply(grid);
  }

  /**
   * Brings a scan to the model's grid: {@link #toRas}, then cubic voxels about the same centre.
   *
   * <p>The kernel is Lanczos-3, widened by the ratio of the voxel sizes where voxels grow, against
   * aliasing. It rings, so values may leave the input's range. An axis within 2.5% of the size is
   * left as it is, because the blur of interpolation looks like motion. NaN and infinities count as
   * zero. The values do not depend on the order or direction in which the axes were stored.
   */
  public static Volume conform(Volume volume, double voxelSizeMm) {
    Box all = conformGrid(volume.grid(), voxelSizeMm).box();
    return Conforming.part(volume, voxelSizeMm, all, Resample::clearNonFinite);
  }

  private static void clearNonFinite(float[] values) {
    for (int i = 0; i < values.length; i++) {
      if (!Float.isFinite(values[i])) {
        values[i] = 0;
      }
    }
  }

  /** The grid of {@link #conform}. */
  public static Grid conformGrid(Grid grid, double voxelSizeMm) {
    if (!(voxelSizeMm > 0 && Double.isFinite(voxelSizeMm))) {
      throw new IllegalArgumentException("A voxel size is positive, not " + voxelSizeMm);
    }
    Grid ras = rasGrid(grid);
    double[] sizes = new double[3];
    double[] toRas = new double[12];
    boolean same = true;
    boolean tiny = false;
    for (int a = 0; a < 3; a++) {
      double step = step(ras, a, voxelSizeMm);
      // The extra 0.001 keeps a header's rounding from deciding an extent of exactly n + 0.5.
      sizes[a] = Math.max(1, Math.floor(ras.size(a) / step + 0.501));
      toRas[5 * a] = step;
      toRas[4 * a + 3] = (ras.size(a) - 1 - (sizes[a] - 1) * step) / 2;
      same &= step == 1;
      tiny |= step > 10_000;
    }
    if (tiny || !(sizes[0] * sizes[1] * sizes[2] <= MAX_CONFORMED_VOXELS)) {
      throw MotionqiException.badData(
          String.format(
              Locale.ROOT,
              "a field of view of %.4g x %.4g x %.4g mm cannot be divided into voxels of %.3g mm."
                  + " Check the voxel sizes and their unit in the header.",
              ras.nx() * ras.voxelSizeMm(0),
              ras.ny() * ras.voxelSizeMm(1),
              ras.nz() * ras.voxelSizeMm(2),
              voxelSizeMm));
    }
    return same
        ? ras
        : new Grid(
            (int) sizes[0],
            (int) sizes[1],
            (int) sizes[2],
            ras.voxelToWorld().times(Affine.ofRows(toRas)));
  }

  /** The length of a new voxel in old voxels. */
  static double step(Grid grid, int axis, double voxelSizeMm) {
    double ratio = grid.voxelSizeMm(axis) / voxelSizeMm;
    return Math.abs(ratio - 1) <= SIZE_TOLERANCE ? 1 : 1 / ratio;
  }

  private static Volume oblique(Volume volume, Grid target, Affine toSource) {
    Grid grid = volume.grid();
    float[] out = new float[target.voxelCount()];
    Vec3 step = toSource.column(0);
    for (int z = 0; z < target.nz(); z++) {
      for (int y = 0; y < target.ny(); y++) {
        Vec3 start = toSource.apply(0, y, z);
        int row = target.index(0, y, z);
        for (int x = 0; x < target.nx(); x++) {
          double i = start.x() + x * step.x();
          double j = start.y() + x * step.y();
          double k = start.z() + x * step.z();
          if (AxisFilter.inView(i, grid.nx())
              && AxisFilter.inView(j, grid.ny())
              && AxisFilter.inView(k, grid.nz())) {
            out[row + x] = trilinear(volume.data(), grid, i, j, k);
          }
        }
      }
    }
    return new Volume(target, out);
  }

  /** Coordinates lie above −1 and below the size, so that truncation gives a voxel of the grid. */
  private static float trilinear(float[] v, Grid grid, double x, double y, double z) {
    int i = (int) x;
    int j = (int) y;
    int k = (int) z;
    float fx = (float) (x - i);
    float fy = (float) (y - j);
    float fz = (float) (z - k);
    int dx = fx > 0 && i + 1 < grid.nx() ? 1 : 0;
    int dy = fy > 0 && j + 1 < grid.ny() ? grid.nx() : 0;
    int dz = fz > 0 && k + 1 < grid.nz() ? grid.nx() * grid.ny() : 0;
    int a = grid.index(i, j, k);
    int b = a + dz;
    return mix(
        mix(mix(v[a], v[a + dx], fx), mix(v[a + dy], v[a + dy + dx], fx), fy),
        mix(mix(v[b], v[b + dx], fx), mix(v[b + dy], v[b + dy + dx], fx), fy),
        fz);
  }

  private static float mix(float from, float to, float fraction) {
    return from + fraction * (to - from);
  }
}
