package org.motionqi.datasets.discovery;

import java.nio.file.Path;
import java.util.List;

/**
 * What a search takes, and what it passes over.
 *
 * @param scans those taken; there may be none
 */
public record FoundScans(List<Scan> scans, List<Skipped> skipped) {
  /**
   * A file or a whole folder that is not taken.
   *
   * @param reason what it is, in the plural, such as {@code phase images}
   */
  public record Skipped(Path path, String reason) {
    static final String UNNAMED_CONTRAST = " images, which --contrasts does not name";

    /** The reason for a scan that is passed over only because of its contrast. */
    public static String reasonOf(ImageContrast contrast) {
      return contrast.label() + UNNAMED_CONTRAST;
    }
  }

  /** Copies the lists. */
  public FoundScans {
    scans = List.copyOf(scans);
    skipped = List.copyOf(skipped);
  }
}
