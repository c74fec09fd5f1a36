package org.motionqi.review;

import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.SliceAxis;

/**
 * How to walk a scan's stored voxels to the right, the front and the top. The page gets voxels as
 * they are stored, and sends strokes by their stored index, so nothing is ever resampled.
 *
 * @param size the number of voxels in each of these directions
 * @param stride the step of the stored index in each; negative where the file runs the other way
 * @param first the stored index of the left, back, bottom voxel
 * @param tiltDegrees the largest angle between a voxel axis and its direction
 * @param sliceAxis the direction that crosses the slices of a 2D scan; −1 for a 3D scan
 */
record VoxelOrder(
    int[] size, double[] voxelMm, int[] stride, int first, double tiltDegrees, int sliceAxis) {
  static VoxelOrder of(Grid stored) {
    Grid ras = Resample.rasGrid(stored);
    Affine toStored = stored.voxelToWorld().inverse().times(ras.voxelToWorld());
    int[] steps = new int[4];
    for (int c = 0; c < 4; c++) {
      steps[c] =
          stored.index(
              (int) Math.round(toStored.get(0, c)),
              (int) Math.round(toStored.get(1, c)),
              (int) Math.round(toStored.get(2, c)));
    }
    double cosine = 1;
    for (int a = 0; a < 3; a++) {
      cosine = Math.min(cosine, ras.voxelToWorld().get(a, a) / ras.voxelSizeMm(a));
    }
    return new VoxelOrder(
        new int[] {ras.nx(), ras.ny(), ras.nz()},
        new double[] {ras.voxelSizeMm(0), ras.voxelSizeMm(1), ras.voxelSizeMm(2)},
        new int[] {steps[0], steps[1], steps[2]},
        steps[3],
        Math.toDegrees(Math.acos(cosine)),
        SliceAxis.of(ras).orElse(-1));
  }

  int index(int x, int y, int z) {
    return first + x * stride[0] + y * stride[1] + z * stride[2];
  }
}
