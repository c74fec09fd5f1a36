package org.motionqi.infer.archive;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.FolderLock;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.infer.archive.ScanFiles.Product;

/** Makes one table and report from the results that shards have saved. It scores nothing. */
public final class Merge {
  private final List<Path> sources;
  private final Path folder;
  private @Nullable Reporter reporter;
  private @Nullable Double threshold;
  private @Nullable OwnGrades grades;
  private boolean overwrite;
  private @Nullable List<String> groupLabels;
  private List<String> sessions = List.of();

  private Merge(List<Path> sources, Path folder) {
    this.sources = List.copyOf(sources);
    this.folder = folder;
  }

  /** Merges the shards that wrote to one folder, in place. */
  public static Merge of(Path folder) {
    return new Merge(List.of(), folder);
  }

  /** Merges folders that were scored with the same settings, and copies their maps to another. */
  public static Merge of(List<Path> sources, Path folder) {
    return new Merge(sources, folder);
  }

  /** Also writes a report. */
  public Merge reporter(Reporter value) {
    reporter = value;
    return this;
  }

  /** Flags scans from this score on, in place of the threshold that the shards were given. */
  public Merge threshold(double value) {
    threshold = ScoreJob.checkThreshold(value);
    return this;
  }

  /** Grades by these thresholds in place of the model's. The folder keeps them for later runs. */
  public Merge grades(OwnGrades value) {
    grades = value;
    return this;
  }

  /**
   * Makes this the group level of a BIDS App: the table has only the people named, or, if none is,
   * only the scans that the participant level has been run on.
   */
  public Merge groupLevel(List<String> participantLabels) {
    groupLabels = List.copyOf(participantLabels);
    return this;
  }

  /** At the group level, keeps only these sessions, named with or without {@code ses-}. */
  public Merge sessions(List<String> sessionLabels) {
    sessions = List.copyOf(sessionLabels);
    return this;
  }

  /** Allows other results in the target folder to be given up. */
  public Merge overwrite(boolean value) {
    overwrite = value;
    return this;
  }

  /** Writes the table. A scan that no shard has finished is a failed row that says so. */
  public Scores run(Progress progress) {
    Store store = new Store(folder);
    Plan joined = sources.isEmpty() ? store.requirePlan() : joinedPlan();
    try (FolderLock lock = store.lock(progress)) {
      return lock.inTurn(
          () -> {
            Plan found = sources.isEmpty() ? store.requirePlan() : joined;
            Plan plan = withChoices(store, found);
            new PlanChange(store, plan, Set.of()).enter(lock, overwrite, progress);
            sources.forEach(source -> copy(new Store(source), store, plan));
            Scores scores = new Scores(folder, plan, rows(store, plan, progress), 0);
            scores.cautions().forEach(progress::warn);
            Summary.write(store, lock, scores, reporter, progress);
            return scores;
          });
    }
  }

  private Plan withChoices(Store store, Plan found) {
    Plan plan = threshold == null ? found : found.withThreshold(threshold);
    List<Store> stores =
        sources.isEmpty() ? List.of(store) : sources.stream().map(Store::new).toList();
    return grades == null
        ? plan
        : grades.appliedTo(
            plan,
            () ->
                stores.stream()
                    .flatMap(
                        from ->
                            plan.scans().stream()
                                .flatMap(scan -> from.saved(scan, plan.settings()).stream()))
                    .filter(SavedOutcome::scored)
                    .map(Grading::kindOf)
                    .collect(Collectors.toSet()));
  }

  private List<ScoreRow> rows(Store store, Plan plan, Progress progress) {
    List<ScoreRow> rows = new ArrayList<>();
    List<String> missing = new ArrayList<>();
    List<Entry> scans = groupLabels == null ? plan.scans() : plan.scansOf(groupLabels, sessions);
    boolean listMissing = groupLabels == null || !groupLabels.isEmpty();
    for (Entry scan : scans) {
      Optional<SavedOutcome> saved = current(store, scan, plan.settings());
      if (saved.isEmpty()) {
        missing.add(scan.scanId());
      }
      if (saved.isPresent() || listMissing) {
        rows.add(new ScoreRow(scan, saved.orElse(SavedOutcome.unfinished(scan)), plan));
      }
    }
    if (rows.isEmpty()) {
      throw MotionqiException.noInput(folder, "holds no scores. Run the participant level first.");
    }
    if (!missing.isEmpty()) {
      progress.warn(
          missing.size()
              + " of "
              + scans.size()
              + " scans have not been scored yet, such as "
              + missing.get(0)
              + (groupLabels == null
                  ? ". Run the missing shards, and merge again."
                  : ". Run the participant level for them, and the group level again."));
    }
    return rows;
  }

  /** A saved outcome, unless the scan is known to have changed since. It need not be at hand. */
  private static Optional<SavedOutcome> current(Store store, Entry scan, Settings settings) {
    return store
        .saved(scan, settings)
        .filter(saved -> !Content.isAtHand(scan) || saved.content().describes(scan));
  }

  private Plan joinedPlan() {
    Plan first = new Store(sources.get(0)).requirePlan();
    Settings settings = first.settings();
    Grading grading = first.grading();
    Map<String, Entry> scans = new LinkedHashMap<>();
    for (Path source : sources) {
      Plan plan = new Store(source).requirePlan();
      settings = plan.settings().isBegunByOtherRelease() ? plan.settings() : settings;
      grading = grading.equals(Grading.NONE) ? plan.grading() : grading;
      if (!plan.settings().agreesWith(first.settings())) {
        throw MotionqiException.badData(
            source,
            "was scored with other settings than "
                + sources.get(0)
                + " ("
                + plan.settings().changesSince(first.settings())
                + "). Score both in the same way.");
      }
      for (Entry scan : plan.scans()) {
        Entry other = scans.putIfAbsent(scan.scanId().toLowerCase(Locale.ROOT), scan);
        if (other != null && !other.image().equals(scan.image())) {
          throw MotionqiException.badData(
              source,
              scan.image()
                  + " and "
                  + other.image()
                  + " have the same scan_id. Give every shard all the inputs, with --shard.");
        }
      }
    }
    return first.withSettings(settings).withGrading(grading).withScans(List.copyOf(scans.values()));
  }

  private static void copy(Store from, Store to, Plan plan) {
    ScanFiles layout = plan.settings().layout();

    for (Entry scan : plan.scans()) {
      Optional<SavedOutcome> saved = current(from, scan, plan.settings());
      if (saved.isEmpty()
          || current(to, scan, plan.settings())
              .filter(there -> there.scored() && (there.isOurs() || !saved.get().isOurs()))
              .isPresent()) {
        continue;
      }
      if (!sameFolder(from.folder(), to.folder())) {
        to.discard(layout, scan);
        for (Product product : saved.get().fileBytes().keySet()) {
          Path file = from.file(layout, scan, product);
          if (!from.has(layout, scan, saved.get(), product)) {
            throw MotionqiException.noInput(file, "is missing or cut off. Run its shard again.");
          }
          AtomicFiles.write(to.file(layout, scan, product), out -> Files.copy(file, out));
        }
        to.save(scan, saved.get());
      }
    }
  }

  private static boolean sameFolder(Path a, Path b) {
    try {
      return Files.isSameFile(a, b);
    } catch (IOException e) {
      throw MotionqiException.cannotRead(a, e);
    }
  }
}
