package org.motionqi.review;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.motionqi.annotations.Annotation;
import org.motionqi.annotations.Label;
import org.motionqi.core.Disk;
import org.motionqi.core.Hashes;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;

/**
 * The annotation images. Each is the only record of its strokes, and its checksum is its version.
 * So an edit is refused if the image has changed meanwhile, in another tab or in another program.
 */
final class Painting {
  /**
   * Strokes on the image of a version.
   *
   * @param runs triples of a stored index, a number of voxels and their new label, in turn
   */
  record Edit(String version, int[] runs) {}

  record Version(String version) {}

  /** What training will find in a scan's labels. */
  record Tally(int number, String id, int clean, int motion, List<String> faults) {}

  private record Loaded(Path file, String version, Volume labels) {}

  private final ReviewFolder folder;
  private final ScanVoxels voxels;
  private final Map<String, Tally> tallies = new ConcurrentHashMap<>();
  private @Nullable Loaded last;

  Painting(ReviewFolder folder, ScanVoxels voxels) {
    this.folder = folder;
    this.voxels = voxels;
  }

  synchronized Reply labels(ScoredScan scan) {
    Path file = folder.labels().annotation(scan);
    Version version = new Version(version(file));
    byte[] bytes = new byte[voxels.grid(scan).voxelCount()];
    if (!version.version().isEmpty()) {
      float[] labels = read(scan, version.version()).data();
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] = (byte) (int) labels[i];
      }
    }
    return Reply.sparseVoxels(version, bytes);
  }

  /** Saves strokes. An image with no label left is removed, since training would refuse it. */
  synchronized Version apply(ScoredScan scan, Edit edit) {
    int[] runs = edit.runs();
    checkRuns(runs, voxels.grid(scan).voxelCount());
    Path file = folder.labels().annotation(scan);
    if (!version(file).equals(edit.version())) {
      throw Refusal.conflict("This scan's labels were changed in another tab or program.");
    }
    if (!folder.work().sources().containsKey(scan.id())) {
      folder.change(work -> work.withSources(List.of(scan)));
    }
    if (edit.version().isEmpty()) {
      folder.labels().keepCopyIfAssembled(scan);
    }
    Volume labels = read(scan, edit.version());
    last = null;
    for (int r = 0; r < runs.length; r += 3) {
      Arrays.fill(labels.data(), runs[r], runs[r] + runs[r + 1], runs[r + 2]);
    }
    if (isBlank(labels.data())) {
      Disk.delete(file);
    } else {
      Images.writeLabels(file, labels);
    }
    Loaded saved = new Loaded(file, version(file), labels);
    last = saved;
    folder.writeTables();
    return new Version(saved.version());
  }

  List<Tally> tallies() {
    return folder.writeTables().stream().map(this::tally).toList();
  }

  private Tally tally(ScoredScan scan) {
    Path file = folder.labels().annotation(scan);
    try {
      String key = scan.id() + "/" + version(file);
      Tally tally = tallies.get(key);
      if (tally == null) {
        Annotation found = voxels.check(scan, file);
        int clean = found.count(Label.NO_MOTION);
        tally =
            new Tally(scan.number(), scan.id(), clean, found.count(Label.MOTION), found.faults());
        tallies.put(key, tally);
      }
      return tally;
    } catch (MotionqiException e) {
      return new Tally(scan.number(), scan.id(), 0, 0, List.of(String.valueOf(e.getMessage())));
    }
  }

  private static void checkRuns(int[] runs, int voxelCount) {
    for (int r = 0; r < runs.length; r += 3) {
      if (r + 2 >= runs.length
          || runs[r] < 0
          || runs[r + 1] < 1
          || runs[r + 1] > voxelCount - runs[r]
          || !isLabel(runs[r + 2])) {
        throw Refusal.malformed("The stroke does not fit this scan.");
      }
    }
  }

  private Volume read(ScoredScan scan, String version) {
    Path file = folder.labels().annotation(scan);
    if (last != null && last.file().equals(file) && last.version().equals(version)) {
      return last.labels();
    }
    last = null;
    Grid grid = voxels.grid(scan);
    if (version.isEmpty()) {
      return Volume.zeros(grid);
    }
    Volume found = Images.read(file);
    boolean sound = found.grid().matches(grid);
    for (float value : found.data()) {
      sound &= isLabel(value);
    }
    if (!sound) {
      throw MotionqiException.badData(
          file, "is not on the scan's grid, or has values other than 0, 1 and 2. Move it away.");
    }
    Volume labels = new Volume(grid, found.data());
    last = new Loaded(file, version, labels);
    return labels;
  }

  private static boolean isLabel(double value) {
    return value == 0 || value == Label.NO_MOTION.value() || value == Label.MOTION.value();
  }

  private static boolean isBlank(float[] labels) {
    for (float label : labels) {
      if (label != 0) {
        return false;
      }
    }
    return true;
  }

  private static String version(Path file) {
    return Files.notExists(file) ? "" : Hashes.sha256(file);
  }
}
