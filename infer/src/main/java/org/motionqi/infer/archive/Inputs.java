package org.motionqi.infer.archive;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.datasets.discovery.Scan;
import org.motionqi.datasets.discovery.ScanSearch;
import org.motionqi.imaging.anatomy.Segmentation;
import org.motionqi.imaging.io.Images;
import org.motionqi.model.Geometry;

/** Turns what the user named into the scans of a plan. */
final class Inputs {
  private Inputs() {}

  /** The search of any inputs. The job's own maps are left out, wherever its folder lies. */
  static ScanSearch search(List<Path> inputs, Path folder) {
    Path output = plain(folder);
    boolean holdsInputs = inputs.stream().anyMatch(input -> plain(input).startsWith(output));
    return ScanSearch.in(inputs).excluding(List.of(holdsInputs ? output.resolve("maps") : output));
  }

  static ScanSearch searchBids(Path dataset, Path folder) {
    if (plain(dataset).equals(plain(folder))) {
      throw MotionqiException.usage(
          folder
              + ": is the data set itself. Write to another folder, such as "
              + dataset.resolve("derivatives").resolve("motionqi")
              + ".");
    }
    return ScanSearch.inBids(dataset, List.of());
  }

  /** The scans with one segmentation for all, which is read now so that a bad one stops the job. */
  static List<Entry> withSegmentation(List<Entry> scans, Path segmentation, Progress progress) {
    Segmentation.read(segmentation);
    if (scans.size() > 1) {
      progress.warn(
          segmentation
              + ": is used for all "
              + scans.size()
              + " scans, which is right only if they show one head in one position.");
    }
    String file = Entry.absolute(segmentation);
    return scans.stream().map(scan -> scan.withSegmentation(file)).toList();
  }

  /**
   * Whether a scan is 2D or 3D, by its header alone; empty if that does not say, or cannot be read.
   */
  static Optional<Geometry> kind(Scan scan) {
    try {
      if (!Images.isConverted(scan.image())) {
        return Optional.of(Geometry.of(Images.readGrid(scan.image())));
      }
    } catch (MotionqiException unreadable) {
      return Optional.empty();
    }
    // Philips's PAR files say MS, for multi-slice.
    return Optional.ofNullable(scan.metadata().get("MRAcquisitionType"))
        .map(type -> type.equals("3D") ? Geometry.VOLUME : Geometry.SLICES);
  }

  /** Whether there is a file, or a link to content that may yet be fetched. */
  static boolean exists(Entry scan) {
    return Files.exists(scan.imagePath()) || Files.isSymbolicLink(scan.imagePath());
  }

  static Path plain(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException notThereYet) {
      return path.toAbsolutePath().normalize();
    }
  }
}
