package org.motionqi.review;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.FolderLock;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.OutputFolder;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Manifest;

/**
 * The output folder, which one server has to itself. The work is in {@code review.json} and the
 * annotation images. The tables follow from those, and are made again at each start.
 */
final class ReviewFolder implements AutoCloseable {
  private static final int FORMAT = 1;
  private static final String WORK = "review.json";
  private static final String TRAINING = "training.tsv";

  private final Path folder;
  private final Archive archive;
  private final FolderLock lock;
  private final ReviewTables tables;
  private final ScanVoxels voxels;
  private final LabelFiles labels;
  private Work work = Work.NOTHING;

  private ReviewFolder(Path folder, Archive archive, Progress progress) {
    this.folder = folder;
    this.archive = archive;
    this.lock = FolderLock.alone(folder, progress);
    this.tables = new ReviewTables(folder, archive, lock, progress);
    this.voxels = new ScanVoxels(archive);
    this.labels = new LabelFiles(folder, archive, voxels, progress);
  }

  /** Takes a new folder, or one with earlier work on the same scans. */
  static ReviewFolder open(Path out, Archive archive, Progress progress) {
    ReviewFolder opened;
    try {
      Path folder = real(out.toAbsolutePath());
      refuseOtherUses(folder, archive);
      opened = new ReviewFolder(folder, archive, progress);
    } catch (IOException e) {
      throw MotionqiException.cannotWrite(out, e);
    }
    try {
      opened.resume(progress);
      return opened;
    } catch (RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  /** Writes a manifest of the labels that are there. It needs no lock, as no server uses it. */
  static Path listLabels(Path out, Progress progress) {
    Path file = out.resolve(WORK);
    String scores = Files.exists(file) ? Json.read(file).path("scores").asText() : "";
    if (scores.isEmpty() || Files.notExists(Path.of(scores))) {
      throw MotionqiException.noInput(
          out,
          Files.exists(file)
              ? "does not know where its scores are now. Open it once with 'motionqi review', then train again."
              : "is a folder, but not one of 'motionqi review'. Name a manifest, such as manifest.tsv.");
    }
    Archive archive = Archive.read(Path.of(scores), progress);
    LabelFiles labels = new LabelFiles(out, archive, new ScanVoxels(archive), progress);
    Manifest manifest = labels.manifest(labels.painted(), read(file));
    if (manifest.rows().isEmpty()) {
      throw MotionqiException.noInput(
          out.resolve(LabelFiles.LABELS), "holds no labels. Paint some in 'motionqi review'.");
    }
    manifest.write(out.resolve(TRAINING));
    return out.resolve(TRAINING);
  }

  /** With links resolved, as far as it exists. */
  private static Path real(Path path) throws IOException {
    Path parent = path.getParent();
    return parent == null || Files.exists(path)
        ? path.toRealPath()
        : real(parent).resolve(path.getFileName()).normalize();
  }

  private static void refuseOtherUses(Path folder, Archive archive) throws IOException {
    Path scores = Objects.requireNonNull(archive.file().getParent()).toRealPath();
    if (folder.equals(scores)
        || (folder.startsWith(scores) && Files.exists(scores.resolve("run.json")))) {
      throw MotionqiException.usage(
          folder + ": is in the folder of the scores, which is never changed. Choose another -o.");
    }
    for (String name :
        List.of(
            ReviewTables.RATINGS, ReviewTables.MANIFEST, LabelFiles.LABELS, LabelFiles.IMAGES)) {
      if (Files.exists(folder.resolve(name)) && !Files.exists(folder.resolve(WORK))) {
        throw OutputFolder.unusable(folder.resolve(name), "is there without a " + WORK);
      }
    }
  }

  private synchronized void resume(Progress progress) {
    AtomicFiles.sweep(folder);
    AtomicFiles.sweep(folder.resolve(LabelFiles.LABELS));
    AtomicFiles.sweep(folder.resolve(LabelFiles.IMAGES));
    if (!Files.exists(folder.resolve(WORK))) {
      save(work);
      return;
    }
    work = read(folder.resolve(WORK));
    work.sources().forEach((id, source) -> checkSameScan(id, source, progress));
    try {
      save(work);
      writeTables();
    } catch (MotionqiException diskIsFull) {
      progress.warn(String.valueOf(diskIsFull.getMessage()));
    }
  }

  private static Work read(Path file) {
    JsonNode document = Json.read(file);
    if (document.path("format_version").asInt() > FORMAT) {
      throw MotionqiException.badData(file, "is in a newer format. Use a newer motionqi.");
    }
    try {
      Work found =
          Json.mapper()
              .readerFor(Work.class)
              .with(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
              .readValue(document.path("work"));
      if (found != null && found.isWhole()) {
        return found;
      }
    } catch (IOException | IllegalArgumentException e) {
      throw damaged(file);
    }
    throw damaged(file);
  }

  private static MotionqiException damaged(Path file) {
    return MotionqiException.badData(
        file, "is damaged, or is no review. Put back a copy, or choose another folder with -o.");
  }

  private void checkSameScan(String id, Source then, Progress progress) {
    String other = "holds a review of other scans: ";
    if (!archive.has(id)) {
      throw OutputFolder.unusable(folder, other + archive.file() + " has no " + id);
    }
    Source now = Source.of(archive.get(id).source());
    if (now.differsFrom(then)) {
      if (!now.path().equals(then.path())) {
        throw OutputFolder.unusable(folder, other + now.path() + " is not " + then.path());
      }
      progress.warn(now.path() + ": has changed since its review began. Its work may not fit it.");
    }
  }

  Path path() {
    return folder;
  }

  ScanVoxels voxels() {
    return voxels;
  }

  LabelFiles labels() {
    return labels;
  }

  synchronized Work work() {
    return work;
  }

  /** Makes one change at a time. It is on disk, with the tables, when this returns. */
  synchronized Work change(UnaryOperator<Work> change) {
    Work changed = change.apply(work);
    if (!changed.equals(work)) {
      save(changed);
    }
    writeTables();
    return changed;
  }

  /** Brings the tables up to date, and returns the scans that have labels. */
  synchronized List<ScoredScan> writeTables() {
    List<ScoredScan> painted = labels.painted();
    tables.write(work, labels.manifest(painted, work));
    return painted;
  }

  private void save(Work changed) {
    Json.write(
        folder.resolve(WORK),
        Json.document(FORMAT).put("scores", archive.file().toString()).putPOJO("work", changed));
    work = changed;
  }

  @Override
  public void close() {
    lock.close();
  }
}
