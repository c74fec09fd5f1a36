package org.motionqi.review;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.motionqi.core.Hashes;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.io.Images;

/**
 * Tells a scan that has moved from another archive's scan of the same name.
 *
 * @param fingerprint the checksum of a piece from the middle of its data; empty if it was absent
 */
record Source(String path, String fingerprint) {
  private static final int PIECE_BYTES = 1 << 18;

  static Source of(Path image) {
    String path = image.toAbsolutePath().normalize().toString();
    try {
      List<Path> files = Images.files(image);
      Path data = files.get(files.size() / 2);
      try (InputStream in = Files.newInputStream(data)) {
        in.skipNBytes(Math.max(0, Files.size(data) - PIECE_BYTES) / 2);
        return new Source(path, Hashes.sha256(in.readNBytes(PIECE_BYTES)));
      }
    } catch (IOException | MotionqiException unreadable) {
      return new Source(path, "");
    }
  }

  /** Whether both could be read, and differ. */
  boolean differsFrom(Source other) {
    return !fingerprint.isEmpty()
        && !other.fingerprint.isEmpty()
        && !fingerprint.equals(other.fingerprint);
  }
}
