package org.motionqi.imaging.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.ImageFiles;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;

/** Writes little-endian, unscaled NIfTI-1. */
final class NiftiWriter {
  private static final int DATA_START = NiftiReader.NIFTI1_BYTES + 4;
  private static final short INTENT_LABEL = 1002;

  private NiftiWriter() {}

  static void writeFloats(Path file, List<Volume> volumes) {
    Grid grid = volumes.get(0).grid();
    ByteBuffer out = start(file, grid, volumes.size(), DataType.FLOAT32);
    var floats = out.asFloatBuffer();
    for (Volume volume : volumes) {
      if (!volume.grid().equals(grid) && !volume.grid().matches(grid)) {
        throw new IllegalArgumentException("The volumes of a series must share a grid");
      }
      floats.put(volume.data());
    }
    finish(file, out);
  }

  @SuppressWarnings("ByteBufferBackingArray") // start() allocates the buffer.
  static void writeMask(Path file, Mask mask) {
    ByteBuffer out = start(file, mask.grid(), 1, DataType.UINT8);
    byte[] bytes = out.array();
    Runs.forEach(
        mask.data(),
        (first, end) -> Arrays.fill(bytes, DATA_START + first, DATA_START + end, (byte) 1));
    finish(file, out);
  }

  static void writeLabels(Path file, Volume labels) {
    float[] values = labels.data();
    int[] range = {0, 0};
    Runs.forEachNonZero(values, 0, values.length, (first, end) -> widen(range, values, first, end));
    DataType type =
        range[0] == 0 && range[1] <= 255
            ? DataType.UINT8
            : range[0] >= Short.MIN_VALUE && range[1] <= Short.MAX_VALUE
                ? DataType.INT16
                : DataType.INT32;
    ByteBuffer out = start(file, labels.grid(), 1, type).putShort(68, INTENT_LABEL);
    Runs.forEachNonZero(
        values, 0, values.length, (first, end) -> put(values, first, end, type, out));
    finish(file, out);
  }

  private static void widen(int[] range, float[] labels, int first, int end) {
    for (int i = first; i < end; i++) {
      int label = (int) labels[i];
      if ((double) label != labels[i]) {
        throw new IllegalArgumentException("A label is a whole number, not " + labels[i]);
      }
      range[0] = Math.min(range[0], label);
      range[1] = Math.max(range[1], label);
    }
  }

  private static void put(float[] labels, int first, int end, DataType type, ByteBuffer out) {
    out.position(DATA_START + first * type.bytes());
    for (int i = first; i < end; i++) {
      switch (type) {
        case UINT8 -> out.put((byte) (int) labels[i]);
        case INT16 -> out.putShort((short) (int) labels[i]);
        default -> out.putInt((int) labels[i]);
      }
    }
  }

  /** A buffer for the whole file, with the header filled in and its position at the first value. */
  private static ByteBuffer start(Path file, Grid grid, int volumes, DataType type) {
    if (!List.of(".nii", ".nii.gz").contains(ImageFiles.extension(file))) {
      throw MotionqiException.usage(
          file + ": images are written as NIfTI. End the name in .nii.gz or .nii.");
    }
    Limits.checkShape(file, type, grid.nx(), grid.ny(), grid.nz(), volumes);
    ByteBuffer out = ByteBuffer.allocate(DATA_START + grid.voxelCount() * volumes * type.bytes());
    out.order(ByteOrder.LITTLE_ENDIAN).putInt(NiftiReader.NIFTI1_BYTES).put(38, (byte) 'r');
    out.position(40);
    for (int n :
        new int[] {volumes > 1 ? 4 : 3, grid.nx(), grid.ny(), grid.nz(), volumes, 1, 1, 1}) {
      out.putShort((short) n);
    }

    out.putShort(70, type.niftiCode).putShort(72, (short) (8 * type.bytes()));
    NiftiGeometry geometry = NiftiGeometry.of(grid);
    for (int i = 0; i < 8; i++) {
      out.putFloat(76 + 4 * i, i < 4 ? (float) geometry.pixdim()[i] : 1);
    }
    out.putFloat(108, DATA_START).putFloat(112, 1).put(123, (byte) geometry.unit());
    out.position(252).putShort((short) geometry.qformCode()).putShort((short) geometry.sformCode());
    for (double value : geometry.quaternion()) {
      out.putFloat((float) value);
    }
    for (int i = 0; i < 12; i++) {
      out.putFloat((float) geometry.sform().get(i / 4, i % 4));
    }
    return out.put(344, "n+1".getBytes(StandardCharsets.US_ASCII)).position(DATA_START);
  }

  @SuppressWarnings("ByteBufferBackingArray") // start() allocates the buffer.
  private static void finish(Path file, ByteBuffer content) {
    byte[] bytes = content.array();
    AtomicFiles.write(
        file,
        ImageFiles.extension(file).endsWith(".gz")
            ? out -> Gzip.deflate(bytes, out)
            : out -> Gzip.write(bytes, bytes.length, out));
  }
}
