package org.motionqi.imaging.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.motionqi.core.ImageFiles;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;

/** Writes little-endian, unscaled NIfTI-1. */
final class NiftiWriter {
  private static final int DATA_START = NiftiReader.NIFTI1_BYTES + 4;
  private static final short NO_INTENT = 0;
  private static final short INTENT_LABEL = 1002;

  private NiftiWriter() {}

  /** Puts so many values, from the first on, at the start of a buffer. */
  private interface Values {
    void put(int first, int count, ByteBuffer to);
  }

  static void writeFloats(Path file, List<Volume> volumes) {
    Grid grid = volumes.get(0).grid();
    List<Values> series = new ArrayList<>();
    for (Volume volume : volumes) {
      if (!volume.grid().equals(grid) && !volume.grid().matches(grid)) {
        throw new IllegalArgumentException("The volumes of a series must share a grid");
      }
      series.add((first, count, to) -> to.asFloatBuffer().put(volume.data(), first, count));
    }
    write(file, grid, DataType.FLOAT32, NO_INTENT, series);
  }

  static void writeMask(Path file, Mask mask) {
    write(
        file,
        mask.grid(),
        DataType.UINT8,
        NO_INTENT,
        List.of((first, count, to) -> putFlags(mask.data(), first, count, to)));
  }

  private static void putFlags(boolean[] flags, int first, int count, ByteBuffer to) {
    byte[] bytes = cleared(to);
    Runs.forEach(
        flags,
        first,
        first + count,
        (from, end) -> Arrays.fill(bytes, from - first, end - first, (byte) 1));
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
    write(
        file,
        labels.grid(),
        type,
        INTENT_LABEL,
        List.of((first, count, to) -> putLabels(values, first, count, type, to)));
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

  private static void putLabels(
      float[] labels, int first, int count, DataType type, ByteBuffer to) {
    cleared(to);
    Runs.forEachNonZero(
        labels,
        first,
        first + count,
        (from, end) -> {
          to.position((from - first) * type.bytes());
          for (int i = from; i < end; i++) {
            switch (type) {
              case UINT8 -> to.put((byte) (int) labels[i]);
              case INT16 -> to.putShort((short) (int) labels[i]);
              default -> to.putInt((int) labels[i]);
            }
          }
        });
  }

  @SuppressWarnings("ByteBufferBackingArray") // write() allocates the buffer.
  private static byte[] cleared(ByteBuffer piece) {
    Arrays.fill(piece.array(), (byte) 0);
    return piece.array();
  }

  private static void write(
      Path file, Grid grid, DataType type, short intent, List<Values> volumes) {
    if (!List.of(".nii", ".nii.gz").contains(ImageFiles.extension(file))) {
      throw MotionqiException.usage(
          file + ": images are written as NIfTI. End the name in .nii.gz or .nii.");
    }
    Limits.checkShape(file, type, grid.nx(), grid.ny(), grid.nz(), volumes.size());
    byte[] header = header(grid, volumes.size(), type, intent);
    byte[] piece = new byte[Payload.CHUNK_BYTES];
    int step = piece.length / type.bytes();
    Gzip.write(
        file,
        ImageFiles.extension(file).endsWith(".gz"),
        out -> {
          out.write(header);
          for (Values values : volumes) {
            for (int first = 0; first < grid.voxelCount(); first += step) {
              int count = Math.min(step, grid.voxelCount() - first);

              values.put(first, count, ByteBuffer.wrap(piece).order(ByteOrder.LITTLE_ENDIAN));
              out.write(piece, 0, count * type.bytes());
            }
          }
        });
  }

  private static byte[] header(Grid grid, int volumes, DataType type, short intent) {
    byte[] bytes = new byte[DATA_START];
    ByteBuffer out = ByteBuffer.wrap(bytes);
    out.order(ByteOrder.LITTLE_ENDIAN).putInt(NiftiReader.NIFTI1_BYTES).put(38, (byte) 'r');
    out.position(40);
    for (int n :
        new int[] {volumes > 1 ? 4 : 3, grid.nx(), grid.ny(), grid.nz(), volumes, 1, 1, 1}) {
      out.putShort((short) n);
    }

    out.putShort(68, intent).putShort(70, type.niftiCode).putShort(72, (short) (8 * type.bytes()));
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
    out.put(344, "n+1".getBytes(StandardCharsets.US_ASCII));
    return bytes;
  }
}
