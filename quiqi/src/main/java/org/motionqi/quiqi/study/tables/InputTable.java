package org.motionqi.quiqi.study.tables;

import static org.motionqi.datasets.ScoreColumns.CONTRAST;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Plural;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.join.RowKey;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.quiqi.study.checks.Remarks;

/**
 * One of the tables of a study. A table of scores in several MR contrasts becomes one of these for
 * each contrast that is asked for by a name such as {@code motion_score_t2w}.
 *
 * @param whole the rows, with all the file's columns
 * @param joined the same rows, with the columns that go into the join
 */
public record InputTable(Path file, Table whole, Table joined) {

  /** The table as it is, or the rows of each contrast that one of the missing columns names. */
  public static List<InputTable> of(Path file, Table table, List<String> missing, Remarks remarks) {
    Map<String, Map<String, String>> asked = new LinkedHashMap<>();
    for (String contrast : contrasts(table, IntStream.range(0, table.rowCount()).toArray())) {
      String ending = "_" + contrast.toLowerCase(Locale.ROOT);
      for (String name : missing) {
        String base = name.substring(0, Math.max(0, name.length() - ending.length()));
        if (name.toLowerCase(Locale.ROOT).endsWith(ending) && table.has(base)) {
          asked
              .computeIfAbsent(contrast, key -> new LinkedHashMap<>())
              .put(name, table.columnName(base));
        }
      }
    }
    List<InputTable> parts = new ArrayList<>();
    asked.forEach(
        (contrast, columns) -> {
          Table rows = rowsOf(table, contrast);
          remarks.notes.add(
              file
                  + ": took "
                  + String.join(", ", columns.keySet())
                  + " from the "
                  + Plural.count(rows.rowCount(), "row")
                  + " of "
                  + contrast
                  + ".");
          parts.add(
              new InputTable(
                  file, rows, asked.size() == 1 ? renamed(rows, columns) : byVisit(rows, columns)));
        });
    return parts.isEmpty() ? List.of(new InputTable(file, table, table)) : parts;
  }

  /** The MR contrasts of some rows, in order of first appearance. */
  public static List<String> contrasts(Table table, int[] rows) {
    return ScoreColumns.contrasts(table, CONTRAST, rows);
  }

  /**
   * The T1w rows alone, if the table has several contrasts and the other tables are about people or
   * sessions. Nothing then says which scan was measured, and morphometry starts from the T1w one.
   */
  public InputTable orItsT1w(
      String score, List<InputTable> all, List<String> idColumns, Remarks remarks) {
    List<String> contrasts = contrasts(whole, IntStream.range(0, whole.rowCount()).toArray());
    if (contrasts.size() < 2
        || !contrasts.contains("T1w")
        || all.stream()
            .filter(other -> !other.file.equals(file))
            .anyMatch(other -> isNamedByScan(other.joined, idColumns))) {
      return this;
    }
    Table rows = rowsOf(whole, "T1w");
    remarks.tell(
        file
            + " holds several contrasts, and "
            + score
            + " is taken from its "
            + Plural.count(rows.rowCount(), "row")
            + " of T1w. For another, name it, as in --mdi "
            + score
            + "_"
            + contrasts.stream()
                .filter(other -> !other.equals("T1w"))
                .findFirst()
                .orElseThrow()
                .toLowerCase(Locale.ROOT)
            + ".");
    return new InputTable(file, rows, rows);
  }

  private boolean isNamedByScan(Table other, List<String> idColumns) {
    List<RowKey> keys =
        Join.ofRepeats(List.of(other), idColumns.stream().filter(other::has).toList()).keys(0);
    Set<String> scans = new HashSet<>(whole.has("scan_id") ? whole.levels("scan_id") : List.of());
    scans.removeAll(
        new HashSet<>(whole.has("participant_id") ? whole.levels("participant_id") : List.of()));
    return keys.stream()
        .anyMatch(
            key ->
                !key.suffix().isEmpty()
                    || scans.contains(key.scan().isEmpty() ? key.label() : key.scan()));
  }

  private static Table rowsOf(Table table, String contrast) {
    List<@Nullable String> all = table.categories(CONTRAST);
    return table.select(
        IntStream.range(0, all.size()).filter(row -> contrast.equals(all.get(row))).toArray());
  }

  /** How to take one contrast of a column that has several. */
  public static String remedy(String column, List<String> contrasts) {
    return "Take one by its name, or several side by side, as in --mdi "
        + contrasts.stream()
            .map(contrast -> column + "_" + contrast.toLowerCase(Locale.ROOT))
            .collect(Collectors.joining(" "))
        + ".";
  }

  private static Table renamed(Table rows, Map<String, String> columns) {
    Map<String, String> all = new LinkedHashMap<>();
    rows.columns().forEach(name -> all.put(name, name));
    all.putAll(columns);
    return rows.withColumns(all);
  }

  /** Scans of different contrasts meet by person, session and run, and not by their names. */
  private static Table byVisit(Table rows, Map<String, String> columns) {
    if (!rows.has("participant_id")) {
      return renamed(rows, columns);
    }
    Map<String, String> kept = new LinkedHashMap<>(columns);
    for (String name : List.of("participant_id", "session_id", "scan_site", "scan_scanner")) {
      if (rows.has(name)) {
        kept.put(name, name);
      }
    }
    Table visits = rows.withColumns(kept);
    for (Map.Entry<String, String> entity :
        List.of(Map.entry("ses", "session_id"), Map.entry("run", "run_id"))) {
      if (rows.has("scan_id") && !visits.has(entity.getValue())) {
        List<String> labels =
            IntStream.range(0, rows.rowCount())
                .mapToObj(
                    row ->
                        BidsName.parse(Objects.requireNonNullElse(rows.text(row, "scan_id"), "")))
                .map(name -> name.entities().getOrDefault(entity.getKey(), ""))
                .toList();
        visits =
            labels.stream().allMatch(String::isEmpty)
                ? visits
                : visits.withText(entity.getValue(), labels);
      }
    }
    return visits;
  }
}
