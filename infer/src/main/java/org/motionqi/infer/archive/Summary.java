package org.motionqi.infer.archive;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.FolderLock;
import org.motionqi.core.Groups;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.OutputFolder;
import org.motionqi.core.Plural;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Tables;
import org.motionqi.datasets.table.TsvWriter;

/** Writes the files about all scans, which are replaced all at once. Call these in one's turn. */
final class Summary {
  static final List<String> FILES =
      List.of(Store.TABLE, "scores.json", Store.REGIONS, "regions.json", Store.REPORT, Store.RUN);

  private Summary() {}

  static void write(
      Store store, FolderLock lock, Scores scores, @Nullable Reporter reporter, Progress progress) {
    replace(
        store,
        lock,
        progress,
        into -> {
          ScoreTables.scores(scores).write(into.resolve(Store.TABLE));
          if (scores.rows().stream().anyMatch(row -> !row.regions().isEmpty())) {
            ScoreTables.regions(scores).write(into.resolve(Store.REGIONS));
          }
          if (reporter != null) {
            AtomicFiles.writeString(into.resolve(Store.REPORT), reporter.page(scores));
          }
          Json.write(into.resolve(Store.RUN), provenance(scores));
        });
  }

  /** Removes the files, since they would describe results that are about to go. */
  static void retire(Store store, FolderLock lock, Progress progress) {
    replace(store, lock, progress, into -> {});
  }

  private static void replace(
      Store store, FolderLock lock, Progress progress, Consumer<Path> writer) {
    try (OutputFolder out = OutputFolder.inTurn(lock, store.folder(), Store.RUN, progress)) {
      writer.accept(out.knownBy(store.written()).expect(FILES).staging());
      out.publish();
    }
    Store.delete(store.writtenFile());
  }

  /**
   * Keeps the scores of an earlier release in a table of their own, once. That is a copy of its
   * table, unless it had scored scans that its table does not have.
   */
  static void keepEarlierTable(Store store, Plan earlier, Progress progress) {
    Path copy = store.folder().resolve(Store.EARLIER_TABLE);
    if (!earlier.settings().isBegunByOtherRelease() || Files.exists(copy)) {
      return;
    }
    List<ScoreRow> rows = new ArrayList<>();
    for (Entry scan : earlier.scans()) {
      store
          .saved(scan, earlier.settings())
          .filter(saved -> saved.scored() && !saved.isOurs())
          .ifPresent(saved -> rows.add(new ScoreRow(scan, saved, earlier)));
    }
    if (rows.isEmpty()) {
      return;
    }
    Path table = store.folder().resolve(Store.TABLE);
    if (holdsAll(table, rows)) {
      Path dictionary = TsvWriter.dictionaryOf(table);
      if (Files.exists(dictionary)) {
        AtomicFiles.write(TsvWriter.dictionaryOf(copy), out -> Files.copy(dictionary, out));
      }
      AtomicFiles.write(copy, out -> Files.copy(table, out));
    } else {
      ScoreTables.earlier(rows, earlier.settings()).write(copy);
    }
    progress.warn(
        "An earlier release scored "
            + Plural.count(rows.size(), "scan")
            + " here. A table never mixes releases, so scoring into this folder scores those again."
            + " The old scores are kept in "
            + copy
            + ".");
  }

  private static boolean holdsAll(Path table, List<ScoreRow> rows) {
    try {
      Set<Double> scores =
          Arrays.stream(Tables.read(table).numbers("motion_score"))
              .boxed()
              .collect(Collectors.toSet());
      return rows.stream().allMatch(row -> scores.contains(row.motionScore()));
    } catch (MotionqiException absentOrEdited) {
      return false;
    }
  }

  private static ObjectNode provenance(Scores scores) {
    Plan plan = scores.plan();
    Settings settings = plan.settings();
    ObjectNode json = Json.document(1);
    json.put("model_version", settings.modelVersion());
    json.set("models", Json.mapper().valueToTree(settings.models()));
    json.put("roi", settings.roi().label());
    if (!settings.roiSha256().isEmpty()) {
      json.put("roi_sha256", settings.roiSha256());
    }
    json.put("seed", settings.seed());
    ObjectNode precisions = json.putObject("scans_by_precision");
    Groups.<String>counts(
            scores.rows().stream().filter(ScoreRow::isScored).map(row -> row.precision().label()))
        .forEach(precisions::put);
    ObjectNode options = json.putObject("options");
    options.set("model", Json.mapper().valueToTree(plan.modelSources()));
    options
        .put("roi", plan.roiOption())
        .put("mc_samples", settings.mcSamples())
        .put("overlap", settings.overlap())
        .put("maps", plan.maps())
        .put("threshold", plan.threshold());
    json.set("grading", Json.mapper().valueToTree(scores.grading()));
    json.set("skipped", Json.mapper().valueToTree(scores.skipped()));
    scores.cautions().forEach(json.putArray("cautions")::add);
    return json.put("scans", scores.rows().size()).put("failed", scores.failedCount());
  }
}
