package org.motionqi.imaging.anatomy;

import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;

/** Arithmetic and interpolation on the working grid. No method changes a volume. */
final class Fields {
  private Fields() {}

  static Volume scaled(Volume volume, double factor) {
    return linear(volume, factor, 0);
  }

  /** max(0, slope × v + offset). */
  static Volume linear(Volume volume, double slope, double offset) {
    float[] out = volume.data().clone();
    float a = (float) slope;
    float b = (float) offset;
    for (int i = 0; i < out.length; i++) {
      out[i] = Math.max(0, a * out[i] + b);
    }
    return new Volume(volume.grid(), out);
  }

  /** The volume inside a mask, and zero outside. */
  static Volume inside(Volume volume, Mask mask) {
    float[] out = volume.data().clone();
    mask.fillOutside(out, 0);
    return new Volume(volume.grid(), out);
  }

  /** A mask as a field that crosses one half at a smoothed outline. */
  static Volume soft(Mask mask, double sigmaMm) {
    return Gaussian.smoothMm(mask.toVolume(), sigmaMm);
  }

  /** One volume over another, which is taken to be at least a given value. */
  static Volume ratio(Volume above, Volume below, double least) {
    float[] out = above.data().clone();
    for (int i = 0; i < out.length; i++) {
      out[i] /= Math.max((float) least, below.data()[i]);
    }
    return new Volume(above.grid(), out);
  }

  /** The means of blocks of eight voxels, at least two along each axis. Edge voxels repeat. */
  static Volume halved(Volume volume) {
    Grid old = volume.grid();
    Grid grid =
        new Grid(
            Math.max(2, (old.nx() + 1) / 2),
            Math.max(2, (old.ny() + 1) / 2),
            Math.max(2, (old.nz() + 1) / 2),
            old.voxelToWorld().times(Affine.ofRows(2, 0, 0, 0.5, 0, 2, 0, 0.5, 0, 0, 2, 0.5)));
    float[] in = volume.data();
    float[] out = new float[grid.voxelCount()];
    int last = old.nx() - 1;
    for (int z = 0; z < 2 * grid.nz(); z++) {
      for (int y = 0; y < 2 * grid.ny(); y++) {
        int from = old.index(0, Math.min(y, old.ny() - 1), Math.min(z, old.nz() - 1));
        int to = grid.index(0, y / 2, z / 2);
        for (int x = 0; x < grid.nx(); x++) {
          out[to + x] +=
              0.125f * (in[from + Math.min(2 * x, last)] + in[from + Math.min(2 * x + 1, last)]);
        }
      }
    }
    return new Volume(grid, out);
  }

  /** Whether a position in voxels lies in one of a grid's. */
  static boolean holds(Grid grid, Vec3 at) {
    return at.x() > -0.5
        && at.y() > -0.5
        && at.z() > -0.5
        && at.x() < grid.nx() - 0.5
        && at.y() < grid.ny() - 0.5
        && at.z() < grid.nz() - 0.5;
  }

  static float at(Volume volume, Vec3 voxel) {
    return at(volume, (float) voxel.x(), (float) voxel.y(), (float) voxel.z());
  }

  /** Trilinear interpolation at a position in voxels; edge voxels repeat. */
  static float at(Volume volume, float x, float y, float z) {
    Grid grid = volume.grid();
    float u = clamp(x, grid.nx());
    float v = clamp(y, grid.ny());
    float w = clamp(z, grid.nz());
    int i = grid.index((int) u, (int) v, (int) w);
    u -= (int) u;
    v -= (int) v;
    float below = inPlane(volume.data(), i, grid.nx(), u, v);
    float above = inPlane(volume.data(), i + grid.nx() * grid.ny(), grid.nx(), u, v);
    return below + (w - (int) w) * (above - below);
  }

  /** Writes the interpolated value and its three slopes per voxel, from {@code out[first]} on. */
  static void withGradient(Volume volume, Vec3 voxel, float[] out, int first) {
    Grid grid = volume.grid();
    float[] values = volume.data();
    float u = clamp((float) voxel.x(), grid.nx());
    float v = clamp((float) voxel.y(), grid.ny());
    float w = clamp((float) voxel.z(), grid.nz());
    int nx = grid.nx();
    int i = grid.index((int) u, (int) v, (int) w);
    int j = i + nx * grid.ny();
    u -= (int) u;
    v -= (int) v;
    w -= (int) w;
    float d00 = values[i + 1] - values[i];
    float d10 = values[i + nx + 1] - values[i + nx];
    float d01 = values[j + 1] - values[j];
    float d11 = values[j + nx + 1] - values[j + nx];
    float p00 = values[i] + u * d00;
    float p01 = values[j] + u * d01;
    float e0 = values[i + nx] + u * d10 - p00;
    float e1 = values[j + nx] + u * d11 - p01;
    float below = p00 + v * e0;
    float rise = p01 + v * e1 - below;
    float d0 = d00 + v * (d10 - d00);
    out[first] = below + w * rise;
    out[first + 1] = d0 + w * (d01 + v * (d11 - d01) - d0);
    out[first + 2] = e0 + w * (e1 - e0);
    out[first + 3] = rise;
  }

  /** The nearest position that has a voxel on each side. */
  static float clamp(float position, int size) {
    return position > size - 1.001f ? size - 1.001f : position > 0 ? position : 0;
  }

  private static float inPlane(float[] values, int i, int nx, float u, float v) {
    float back = values[i] + u * (values[i + 1] - values[i]);
    float front = values[i + nx] + u * (values[i + nx + 1] - values[i + nx]);
    return back + v * (front - back);
  }
}
