package org.motionqi.model.execution;

import java.nio.FloatBuffer;
import org.motionqi.imaging.Box;
import org.motionqi.model.network.RowSpans;

/**
 * Features in a region alone, with channels fastest.
 *
 * @param channels the floats of a voxel; in bfloat16, each holds two features
 * @param starts for each row, the voxel of the values at which x would be zero
 */
record FeatureMap(RowSpans rows, int channels, int[] starts, float[] values) {
  private static final float[] ZEROS = new float[1024];

  /** New storage for a region. */
  static FeatureMap packed(RowSpans rows, int channels) {
    int[] starts = new int[rows.ny * rows.nz];
    int voxels = 0;
    for (int z = 0; z < rows.nz; z++) {
      for (int y = 0; y < rows.ny; y++) {
        starts[z * rows.ny + y] = voxels - rows.first(y, z);
        voxels += Math.max(0, rows.end(y, z) - rows.first(y, z));
      }
    }
    if ((long) voxels * channels > Integer.MAX_VALUE) {
      throw new OutOfMemoryError("the features do not fit an array");
    }
    return new FeatureMap(rows, channels, starts, new float[voxels * channels]);
  }

  /** A region of a whole box of values, which is placed in the region's coordinates. */
  static FeatureMap within(RowSpans rows, float[] values, Box box) {
    int[] starts = new int[rows.ny * rows.nz];
    for (int z = 0; z < rows.nz; z++) {
      for (int y = 0; y < rows.ny; y++) {
        starts[z * rows.ny + y] = ((z - box.z()) * box.ny() + y - box.y()) * box.nx() - box.x();
      }
    }
    return new FeatureMap(rows, values.length / box.voxelCount(), starts, values);
  }

  /**
   * Fills a block, with zeros outside the region: what an earlier block left there would reach the
   * result through {@link org.motionqi.model.onednn.Winograd}'s rounding, and so make it depend on
   * the threads.
   */
  void read(Box block, FloatBuffer to) {
    copy(block, to, true);
  }

  /** Keeps the part of a block that lies in the region. */
  void write(Box block, FloatBuffer from) {
    copy(block, from, false);
  }

  private void copy(Box block, FloatBuffer buffer, boolean toBuffer) {
    int row = -block.x();
    for (int z = block.z(); z < block.z() + block.nz(); z++) {
      for (int y = block.y(); y < block.y() + block.ny(); y++, row += block.nx()) {
        int first = Math.max(block.x(), rows.first(y, z));
        int length = Math.min(block.x() + block.nx(), rows.end(y, z)) - first;
        if (toBuffer && length < block.nx()) {
          clear(buffer, (row + block.x()) * channels, block.nx() * channels);
        }
        if (length > 0) {
          int at = (starts[z * rows.ny + y] + first) * channels;
          if (toBuffer) {
            buffer.put((row + first) * channels, values, at, length * channels);
          } else {
            buffer.get((row + first) * channels, values, at, length * channels);
          }
        }
      }
    }
  }

  private static void clear(FloatBuffer buffer, int start, int length) {
    for (int done = 0; done < length; done += ZEROS.length) {
      buffer.put(start + done, ZEROS, 0, Math.min(ZEROS.length, length - done));
    }
  }
}
