package org.motionqi.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.discovery.Scan;
import org.motionqi.datasets.discovery.Scans;

/** The scans that the labelling commands are given. */
final class LabelInputs {
  private LabelInputs() {}

  static boolean isManifest(Path input) {
    return String.valueOf(input.getFileName())
        .toLowerCase(Locale.ROOT)
        .matches(".*\\.(tsv|csv|txt|xlsx)(\\.gz)?");
  }

  /** Every file that the rows name. */
  static List<Path> files(Manifest scans) {
    return scans.rows().stream()
        .flatMap(
            row ->
                Stream.of(
                    Optional.of(row.image()), row.annotation(), row.segmentation(), row.twin()))
        .flatMap(Optional::stream)
        .toList();
  }

  /** The rows of one manifest, or the row of one scan. */
  static Manifest one(Path input, Path output) {
    if (isManifest(input)) {
      return Manifest.read(input);
    }
    Manifest scans = of(Scans.find(List.of(input), List.of(output), null, Progress.NONE));
    if (scans.rows().size() != 1) {
      throw MotionqiException.usage(
          input
              + ": is not one scan. List several with 'motionqi manifest build', and give that manifest.");
    }
    return scans;
  }

  static Manifest of(List<Scan> scans) {
    return Manifest.of(scans.stream().map(Scan::toManifestRow).toList());
  }
}
