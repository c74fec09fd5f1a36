package org.motionqi.review;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.ImageFiles;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.ManifestRow;
import org.motionqi.datasets.Qc;

/** The label files of a review. A scan is painted if its file is there, whoever put it there. */
final class LabelFiles {
  static final String LABELS = "labels";
  static final String IMAGES = "images";
  private static final String ENDING = "_annotation.nii.gz";

  private final Path folder;
  private final Archive archive;
  private final ScanVoxels voxels;
  private final Progress progress;
  private final Set<String> strangers = ConcurrentHashMap.newKeySet();

  /** The scans that are known to be one image. */
  private final Set<String> single = ConcurrentHashMap.newKeySet();

  LabelFiles(Path folder, Archive archive, ScanVoxels voxels, Progress progress) {
    this.voxels = voxels;
    this.folder = folder;
    this.archive = archive;
    this.progress = progress;
  }

  /** Where a scan's labels are, if it has any. */
  Path annotation(ScoredScan scan) {
    return folder.resolve(LABELS).resolve(scan.id() + ENDING);
  }

  private Path copy(ScoredScan scan) {
    return folder.resolve(IMAGES).resolve(scan.id() + ".nii.gz");
  }

  /** Writes echoes or DICOM files as one image, for training. Others may not be meant to see it. */
  void keepCopyIfAssembled(ScoredScan scan) {
    if (!ScanVoxels.isAssembled(scan)) {
      single.add(scan.id());
      return;
    }
    Path images = folder.resolve(IMAGES);
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      try {
        Files.createDirectories(
            images,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      } catch (IOException e) {
        throw MotionqiException.cannotWrite(images, e);
      }
    }
    voxels.write(scan, copy(scan));
  }

  /** The scans that have labels, in the order of their names. */
  List<ScoredScan> painted() {
    Path labels = folder.resolve(LABELS);
    List<ScoredScan> painted = new ArrayList<>();
    for (Path file : Files.isDirectory(labels) ? ImageFiles.list(labels) : List.<Path>of()) {
      String name = ImageFiles.name(file);
      String id = name.endsWith(ENDING) ? name.substring(0, name.length() - ENDING.length()) : "";
      if (archive.has(id)) {
        painted.add(archive.get(id));
      } else if (strangers.add(name)) {
        progress.warn(
            file
                + ": is not used, because its name fits no scan. Call it SCAN_ID"
                + ENDING
                + ", with a scan_id of "
                + archive.file()
                + ".");
      }
    }

    return painted;
  }

  /** What training takes: the painted scans, with the verdicts of their raters. */
  Manifest manifest(List<ScoredScan> painted, Work work) {
    Map<String, Grade> consensus = work.consensus();
    List<ManifestRow> rows = new ArrayList<>();
    for (ScoredScan scan : painted) {
      if (Files.notExists(copy(scan))
          && Files.exists(scan.source())
          && !single.contains(scan.id())) {
        keepCopyIfAssembled(scan);
      }
      rows.add(
          ManifestRow.of(scan.participant(), Files.exists(copy(scan)) ? copy(scan) : scan.source())
              .withScanId(scan.id())
              .withAnnotation(annotation(scan))
              .withQc(forTraining(consensus.getOrDefault(scan.id(), Grade.OPEN))));
    }
    return Manifest.of(rows);
  }

  /** Training takes the whole brain of a passed scan for clean, so a mild one has no verdict. */
  private static @Nullable Qc forTraining(Grade grade) {
    return grade == Grade.NONE ? Qc.PASS : grade == Grade.SEVERE ? Qc.FAIL : null;
  }
}
