package org.motionqi.imaging.io;

import com.fulcrumgenomics.jlibdeflate.DecompressionResult;
import com.fulcrumgenomics.jlibdeflate.LibdeflateDecompressor;
import com.fulcrumgenomics.jlibdeflate.LibdeflateException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.motionqi.core.AtomicFiles;

/** Gzip files. Whole ones are read by libdeflate, where its native library loads. */
final class Gzip {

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

  /** Writes a file at once or not at all, and packs it if asked. */
  static void write(Path file, boolean gzipped, AtomicFiles.Content content) {
    AtomicFiles.write(
        file,
        plain -> {
          try (OutputStream out = gzipped ? new GzipWriter(plain) : plain) {
            content.writeTo(out);
          }
        });
  }

  /** Writes in pieces, since a file channel keeps a native copy of the largest that it has seen. */
  static void write(byte[] bytes, OutputStream out) throws IOException {
    for (int at = 0; at < bytes.length; at += Payload.CHUNK_BYTES) {
      out.write(bytes, at, Math.min(Payload.CHUNK_BYTES, bytes.length - at));
    }
  }
}
