package org.motionqi.imaging.io;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.io.Layout.Coding;
import org.motionqi.imaging.io.Layout.Storage;

/** Parses the header of FreeSurfer's MGH format, which is always big-endian. */
final class MghReader {
  private static final int INTENT_BITS = 0xff00;
  static final int HEADER_BYTES = 284;

  /** FreeSurfer's default: 1 mm coronal slices, with axes to the left, bottom and front. */
  private static final Affine CORONAL = Affine.ofRows(-1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0);

  private MghReader() {}

  /** The format has no signature but its version: 1, plus 256 times an intent such as label. */
  static boolean recognises(byte[] start) {
    ByteBuffer in = ByteBuffer.wrap(start);
    return start.length >= 8 && (in.getInt(0) & ~INTENT_BITS) == 1;
  }

  static Layout parse(FileStart start) {
    start.require(HEADER_BYTES);
    Path file = start.file();
    ByteBuffer in = ByteBuffer.wrap(start.bytes());
    DataType type = type(file, in);
    int nx = in.getInt(4);
    int ny = in.getInt(8);
    int nz = in.getInt(12);
    int frames = in.getInt(16);
    Limits.checkShape(file, type, nx, ny, nz, frames);
    List<String> notes = new ArrayList<>();
    Affine aboutCentre = CORONAL;
    if (in.getShort(28) > 0) {
      // Three voxel sizes, then the columns: three directions and the centre.
      double[] rows = new double[12];
      for (int i = 0; i < 12; i++) {
        int column = i % 4;
        double size = column < 3 ? in.getFloat(30 + 4 * column) : 1;
        rows[i] = size * in.getFloat(42 + 12 * column + 4 * (i / 4));
      }
      aboutCentre = Affine.ofRows(rows);
    } else {
      notes.add(
          "the header gives no orientation; FreeSurfer's default of 1 mm coronal slices is"
              + " assumed. Check that in a viewer.");
    }
    Affine affine = aboutCentre.times(Affine.translation(-nx / 2.0, -ny / 2.0, -nz / 2.0));
    if (!Limits.usable(affine)) {
      throw Limits.damaged(file, "its voxel sizes and directions are not a usable orientation");
    }
    return new Layout(
        new ImageHeader(new Grid(nx, ny, nz, affine), frames, notes, Map.of()),
        new Storage(file, 0, start.gzipped(), HEADER_BYTES),
        new Coding(type, in.order(), 1, 0));
  }

  static DataType type(Path file, ByteBuffer in) {
    return switch (in.getInt(20)) {
      case 0 -> DataType.UINT8;
      case 1 -> DataType.INT32;
      case 3 -> DataType.FLOAT32;
      case 4 -> DataType.INT16;
      case 10 -> DataType.UINT16;
      default -> throw Diagnosis.unknownType(file, Integer.toString(in.getInt(20)));
    };
  }
}
