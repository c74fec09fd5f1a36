package org.motionqi.datasets.discovery;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A place in an XNAT export, {@code LABEL/scans/ID-TYPE/resources/FORMAT/files}, or in its archive,
 * {@code LABEL/SCANS/ID/FORMAT}.
 *
 * @param label the visit
 * @param series the folder of the series, with all its formats
 */
record Xnat(String label, Path series) {
  private static final Pattern LAYOUT =
      Pattern.compile(
          "(?s).*/([^/]+)/(?:scans/[^/]+(/resources/[^/]+/files)|scans/\\d+-[^/]+(/(?:DICOM|NIFTI))"
              + "|SCANS/[^/]+(/(?:DICOM|NIFTI|secondary)))");

  /** The place of a DICOM folder or of an image file, if it lies in such a layout. */
  static @Nullable Xnat of(Path image) {
    Path folder =
        (Files.isDirectory(image) ? image : FileNames.parent(image)).toAbsolutePath().normalize();
    Matcher match = LAYOUT.matcher(folder.toString().replace('\\', '/'));
    if (!match.matches()) {
      return null;
    }
    Path series = folder;
    for (int up = match.group(2) == null ? 1 : 3; up > 0; up--) {
      series = FileNames.parent(series);
    }
    return new Xnat(match.group(1), series);
  }
}
