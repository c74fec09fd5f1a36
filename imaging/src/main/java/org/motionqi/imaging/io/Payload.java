package org.motionqi.imaging.io;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Layout.Coding;
import org.motionqi.imaging.io.Layout.Storage;

/** Reads the values that a header describes, once the file looks long enough to hold them. */
final class Payload {
  static final int CHUNK_BYTES = 1 << 18;

  /** Deflate cannot shrink anything by more than this. */
  static final int BEST_RATIO = 1032;

  private Payload() {}

  static List<Volume> read(Layout layout) {
    Path file = layout.storage().file();
    try {
      return decode(layout, bytes(layout.storage(), layout.endOffset()));
    } catch (ZipException e) {
      throw corrupt(file);
    } catch (IOException e) {
      throw MotionqiException.cannotRead(file, e);
    } catch (OutOfMemoryError e) {
      throw noMemory(file, layout.endOffset() + 4 * layout.valueCount());
    }
  }

  private static MotionqiException noMemory(Path file, long bytes) {
    return MotionqiException.badData(
        file,
        "its header asks for at least "
            + Limits.size(bytes)
            + " of memory, more than is free. If the image is that large, give Java more (-Xmx) or use"
            + " fewer threads; if not, copy it again.");
  }

  static MotionqiException corrupt(Path file) {
    return MotionqiException.badData(file, "the compressed data are damaged. Copy it again.");
  }

  /** The stream's bytes, from its start to at least {@code needed}. */
  private static byte[] bytes(Storage storage, long needed) throws IOException {
    long stored = Files.size(storage.file()) - storage.start();
    if (!storage.gzipped()) {
      if (stored < needed) {
        throw cutOff(storage.file(), Math.max(0, stored), needed);
      }
      try (InputStream in = open(storage.file(), storage.start(), false)) {
        return fill(in, needed);
      }
    }
    long declared = declaredLength(storage, stored);
    boolean credible =
        declared >= needed
            && declared <= Math.min(needed + Limits.EXTRA_BYTES, stored * BEST_RATIO)
            && stored <= declared + declared / 100 + 1024;
    if (credible && Gzip.hasNativeLibrary()) {
      try (InputStream in = open(storage.file(), storage.start(), false)) {
        byte[] packed = fill(in, stored);
        byte[] out = new byte[(int) declared];
        if (Gzip.inflate(packed, out)) {
          return out;
        }
      }
    }
    // Several gzip members, padding, damage, or no native library.
    verify(storage, needed);
    try (InputStream in = open(storage.file(), storage.start(), true)) {
      return fill(in, needed);
    }
  }

  /** The inflated length in a gzip trailer, which is arbitrary if the file was cut off. */
  private static long declaredLength(Storage storage, long stored) throws IOException {
    if (stored < 18) {
      return 0;
    }
    try (InputStream in = open(storage.file(), storage.start() + stored - 4, false)) {
      return Integer.toUnsignedLong(
          ByteBuffer.wrap(fill(in, 4)).order(ByteOrder.LITTLE_ENDIAN).getInt());
    }
  }

  /** Inflates a stream to its checksum and keeps nothing. */
  private static void verify(Storage storage, long needed) throws IOException {
    long count = 0;
    try (InputStream in = open(storage.file(), storage.start(), true)) {
      byte[] chunk = new byte[CHUNK_BYTES];
      for (int n = in.read(chunk); n >= 0; n = in.read(chunk)) {
        count += n;
        if (count > needed + Limits.EXTRA_BYTES) {
          throw Limits.damaged(
              storage.file(),
              "the file inflates to over "
                  + Limits.size(Limits.EXTRA_BYTES)
                  + " more than it describes");
        }
        if (Math.min(count, needed) > Runtime.getRuntime().maxMemory()) {
          throw noMemory(storage.file(), needed);
        }
      }
    } catch (EOFException e) {
      throw cutOff(storage.file(), count, needed);
    }
    if (count < needed) {
      throw cutOff(storage.file(), count, needed);
    }
  }

  static MotionqiException cutOff(Path file, long count, long needed) {
    String where;
    if (count >= needed) {
      where = "before its checksum";
    } else if (Limits.size(count).equals(Limits.size(needed))) {
      where = "after " + count + " of " + needed + " bytes";
    } else {
      String had = Limits.size(count);
      where =
          "after "
              + had.replace(needed < 100_000 ? " bytes" : " MB", "")
              + " of "
              + Limits.size(needed);
    }
    return MotionqiException.badData(file, "the file ends " + where + ". Copy it again.");
  }

  static InputStream open(Path file, long start, boolean gzipped) throws IOException {
    InputStream in = Files.newInputStream(file);
    try {
      in.skipNBytes(start);
      return gzipped ? new GZIPInputStream(new BufferedInputStream(in), 1 << 14) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  private static byte[] fill(InputStream in, long length) throws IOException {
    byte[] bytes = new byte[Math.toIntExact(length)];
    for (int at = 0; at < bytes.length; ) {
      int n = in.read(bytes, at, Math.min(CHUNK_BYTES, bytes.length - at));
      if (n < 0) {
        throw new EOFException("it changed while it was being read");
      }
      at += n;
    }
    return bytes;
  }

  private static List<Volume> decode(Layout layout, byte[] bytes) {
    Coding coding = layout.coding();
    Grid grid = layout.header().grid();
    int count = layout.header().volumeCount();
    int size = coding.type().bytes();
    int start = (int) layout.storage().offset();
    int run = layout.interleave();
    List<Volume> volumes = new ArrayList<>();
    for (int v = 0; v < count; v++) {
      float[] values = new float[grid.voxelCount()];
      ByteBuffer in =
          ByteBuffer.wrap(bytes).position(start + v * run * size).slice().order(coding.order());
      if (count == 1 || run == values.length) {
        coding.type().decode(in, values, coding.slope(), coding.intercept());
      } else {
        for (int i = 0; i < values.length; i++) {
          double stored = coding.type().get(in, (i / run * run * count + i % run) * size);
          values[i] = (float) (coding.slope() * stored + coding.intercept());
        }
      }
      volumes.add(new Volume(grid, values));
    }
    return List.copyOf(volumes);
  }
}
