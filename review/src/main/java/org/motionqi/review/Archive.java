package org.motionqi.review;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.datasets.names.ScanIds;

/** The scans of a table of scores. None of their files is touched until it is looked at. */
final class Archive {
  private final Path file;
  private final List<ScoredScan> scans = new ArrayList<>();
  private final Map<String, ScoredScan> byId = new HashMap<>();
  private String modelVersion = "";

  private Archive(Path file, Table table) {
    this.file = file;
    double[] scores = table.numbers("motion_score");
    double[] echoes =
        table.has("echo_files") ? table.numbers("echo_files") : new double[scores.length];
    Set<String> names = new HashSet<>();
    for (int row = 0; row < scores.length; row++) {
      String id = table.text(row, "scan_id");
      Path source = table.path(row, "source");
      String where = table.where(row, "scan_id");
      if (id == null || source == null) {
        throw MotionqiException.badData(where + ": lacks its scan_id or source. Fill it in.");
      }
      if (!ScanIds.safe(id).equals(id) || !names.add(id.toLowerCase(Locale.ROOT))) {
        throw MotionqiException.badData(
            where + ": the scan_id is repeated, or cannot be a file's name. Give it another.");
      }
      ScoredScan scan =
          new ScoredScan(
              row,
              id,
              Objects.requireNonNullElse(table.text(row, "participant_id"), id),
              source,
              Math.max(1, (int) echoes[row]),
              Double.isFinite(scores[row]) ? scores[row] : Double.NaN,
              path(table, row, "map"),
              path(table, row, "roi_mask"),
              first(table, row, "scan_site", "site", "scan_scanner"),
              first(table, row, ScoreColumns.CONTRAST),
              first(table, row, ScoreColumns.KIND),
              first(table, row, "grade"),
              first(table, row, "message", "warnings"));
      scans.add(scan);
      byId.put(id, scan);
      modelVersion = scan.isScored() ? first(table, row, "model_version") : modelVersion;
    }
    if (scored().isEmpty()) {
      throw MotionqiException.badData(file, "has no scan with a score. Run 'motionqi score'.");
    }
  }

  /** Reads a folder's {@code scores.tsv}, or a table with its columns. */
  static Archive read(Path scores, Progress progress) {
    Path file = Files.isDirectory(scores) ? scores.resolve("scores.tsv") : scores;
    if (Files.notExists(file)) {
      throw MotionqiException.noInput(
          file,
          "does not exist. Name the output folder of 'motionqi score'; after shards, run"
              + " 'motionqi merge' first.");
    }
    Table table = Tables.read(file);
    Archive archive = new Archive(file.toAbsolutePath(), table);
    table.notes().forEach(progress::warn);
    return archive;
  }

  /** The first of these columns that has a value, or nothing. */
  private static String first(Table table, int row, String... columns) {
    for (String column : columns) {
      String text = table.has(column) ? table.text(row, column) : null;
      if (text != null) {
        return text;
      }
    }
    return "";
  }

  private static @Nullable Path path(Table table, int row, String column) {
    return table.has(column) ? table.path(row, column) : null;
  }

  Path file() {
    return file;
  }

  String modelVersion() {
    return modelVersion;
  }

  List<ScoredScan> scans() {
    return scans;
  }

  List<ScoredScan> scored() {
    return scans.stream().filter(ScoredScan::isScored).toList();
  }

  /** The files that were scored as this scan. The table names only the first of several echoes. */
  List<Path> files(ScoredScan scan) {
    List<Path> files = new ArrayList<>(List.of(scan.source()));
    if (scan.echoFiles() > 1) {
      Path plan = file.resolveSibling(".motionqi").resolve("plan.json");
      for (JsonNode entry : Json.read(plan).at("/value/scans")) {
        if (entry.path("scan_id").asText().equals(scan.id())) {
          entry.path("later_echoes").forEach(echo -> files.add(Path.of(echo.asText())));
        }
      }
      if (files.size() != scan.echoFiles()) {
        throw MotionqiException.badData(
            plan, "does not list the echoes of " + scan.id() + ". Run 'motionqi score' again.");
      }
    }
    return files;
  }

  boolean has(String id) {
    return byId.containsKey(id);
  }

  /** A scan that is known to be there. */
  ScoredScan get(String id) {
    return Objects.requireNonNull(byId.get(id));
  }
}
