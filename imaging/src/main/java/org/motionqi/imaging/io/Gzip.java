package org.motionqi.imaging.io;

import com.fulcrumgenomics.jlibdeflate.DecompressionResult;
import com.fulcrumgenomics.jlibdeflate.LibdeflateCompressor;
import com.fulcrumgenomics.jlibdeflate.LibdeflateDecompressor;
import com.fulcrumgenomics.jlibdeflate.LibdeflateException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.GZIPOutputStream;

/** Whole-buffer gzip by libdeflate, where its native library loads. No time stamp is written. */
final class Gzip {
  private static final int LEVEL = 1;
  private static final int SAMPLES = 1000;

  /** Loaded on first use. */
  private static final class Native {
    static final boolean PRESENT = load();

    private static boolean load() {
      try {
        new LibdeflateDecompressor().close();
        return true;
      } catch (LinkageError | RuntimeException e) {
        return false;
      }
    }
  }

  private Gzip() {}

  static boolean hasMagic(byte[] start) {
    return start.length >= 2 && start[0] == 0x1f && start[1] == (byte) 0x8b;
  }

  static boolean hasNativeLibrary() {
    return Native.PRESENT;
  }

  /** Fills {@code out} from one sound gzip member of exactly that length, or returns false. */
  static boolean inflate(byte[] packed, byte[] out) {
    try (LibdeflateDecompressor inflater = new LibdeflateDecompressor()) {
      DecompressionResult result =
          inflater.gzipDecompressEx(packed, 0, packed.length, out, 0, out.length);
      return result.outputBytesProduced() == out.length;
    } catch (LibdeflateException e) {
      return false;
    }
  }

  static void deflate(byte[] bytes, OutputStream out) throws IOException {
    if (!hasNativeLibrary()) {
      deflateInJava(bytes, out);
      return;
    }
    try (LibdeflateCompressor deflater = new LibdeflateCompressor(LEVEL)) {
      int bound = deflater.gzipCompressBound(bytes.length);
      byte[] packed = new byte[isSparse(bytes) ? bound / 4 : bound];
      int length = deflater.gzipCompress(bytes, 0, bytes.length, packed, 0, packed.length);
      if (length < 0) {
        packed = new byte[bound];
        length = deflater.gzipCompress(bytes, 0, bytes.length, packed, 0, bound);
      }
      write(packed, length, out);
    }
  }

  /** Whether a sample is mostly zeros, as maps and masks are. */
  static boolean isSparse(byte[] bytes) {
    int others = 0;
    for (int k = 0; k < SAMPLES; k++) {
      others += bytes[(int) (k * 0.618034 % 1 * bytes.length)] == 0 ? 0 : 1;
    }
    return others < SAMPLES / 5;
  }

  static void deflateInJava(byte[] bytes, OutputStream out) throws IOException {
    try (GZIPOutputStream zip =
        new GZIPOutputStream(out, 1 << 16) {
          {
            def.setLevel(LEVEL);
          }
        }) {
      write(bytes, bytes.length, zip);
    }
  }

  /** Writes in pieces, since a file channel keeps a native copy of the largest that it has seen. */
  static void write(byte[] bytes, int length, OutputStream out) throws IOException {
    for (int at = 0; at < length; at += Payload.CHUNK_BYTES) {
      out.write(bytes, at, Math.min(Payload.CHUNK_BYTES, length - at));
    }
  }
}
