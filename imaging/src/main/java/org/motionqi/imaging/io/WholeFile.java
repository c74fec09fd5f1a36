package org.motionqi.imaging.io;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipException;
import org.motionqi.core.MotionqiException;

/** Reads files whose headers do not tell their length, up to a limit. */
final class WholeFile {
  private static final long MOST_BYTES = 1_000_000_000;

  /** A file may inflate to this many times its size, or to {@link Limits#EXTRA_BYTES}. */
  private static final int MOST_INFLATION = 50;

  private WholeFile() {}

  static byte[] read(FileStart start) {
    Path file = start.file();
    try {
      long stored = Files.size(file);
      if (stored > MOST_BYTES) {
        throw tooLarge(file, MOST_BYTES);
      }
      if (!start.gzipped()) {
        return Files.readAllBytes(file);
      }
      long most = Math.min(MOST_BYTES, Math.max(Limits.EXTRA_BYTES, MOST_INFLATION * stored));
      try (InputStream in = Payload.open(file, 0, true)) {
        byte[] bytes = in.readNBytes((int) most);
        if (in.read() >= 0) {
          throw tooLarge(file, most);
        }
        return bytes;
      }
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  /** What a fault in reading a stream, which may be gzipped, means for the user. */
  static MotionqiException failure(Path file, IOException cause) {
    if (cause instanceof EOFException) {
      return cutOff(file);
    }
    return cause instanceof ZipException
        ? Payload.corrupt(file)
        : MotionqiException.cannotRead(file, cause);
  }

  static MotionqiException cutOff(Path file) {
    return MotionqiException.badData(file, "the file ends too early. Copy it again.");
  }

  private static MotionqiException tooLarge(Path file, long most) {
    return MotionqiException.badData(
        file,
        "holds over "
            + Limits.size(most)
            + ", the limit for such a file. Check that it is the right one, or split it.");
  }
}
