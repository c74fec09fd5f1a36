package org.motionqi.infer.evaluate;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.Ratings;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.text.Words;
import org.motionqi.infer.evaluate.Evaluation.Omission;

/**
 * Sorts the scans into those whose scores can be compared, by what the scores' table says of them.
 */
final class ScoreScales {
  private final Join join;
  private final Table table;
  private final Ratings ratings;
  private final List<String> columns;
  private final List<String> warnings;
  private final List<Omission> omissions;
  private final BitSet kept = new BitSet();

  /** The kept scans that have a rating and a score. */
  private final BitSet rated = new BitSet();

  /** Refuses a learned score of several models. It adds to the last two arguments. */
  ScoreScales(
      Join join,
      Ratings ratings,
      List<String> columns,
      List<double[]> values,
      List<String> warnings,
      List<Omission> omissions) {
    this.join = join;
    this.table = join.table();
    this.ratings = ratings;
    this.columns = columns;
    this.warnings = warnings;
    this.omissions = omissions;
    kept.set(0, table.rowCount());
    kept.stream()
        .filter(
            row ->
                ratings.qc(row).isPresent()
                    && values.stream().anyMatch(score -> Double.isFinite(score[row])))
        .forEach(rated::set);
    beside(ScoreColumns.CONTRAST).ifPresent(this::chooseContrast);
    for (int s = 0; s < columns.size(); s++) {
      double[] score = values.get(s);
      checkOrigins(
          columns.get(s), rated.stream().filter(row -> Double.isFinite(score[row])).toArray());
    }
  }

  /** The rows of 3D and of 2D scans; all under the empty name if the rated ones are of one kind. */
  Map<String, BitSet> kinds() {
    Optional<String> column = beside(ScoreColumns.KIND);
    if (column.isEmpty()) {
      return Map.of("", kept);
    }
    List<@Nullable String> kindOfRow = table.categories(column.get());
    Set<String> present = table.counts(column.get(), rated.stream().toArray()).keySet();
    // Unrated scans of another kind would still enter the fit of a measure.
    leaveOut(
        row ->
            kindOfRow.get(row) == null ? present.size() > 1 : !present.contains(kindOfRow.get(row)),
        "no " + column.get());
    if (present.size() < 2) {
      return Map.of("", kept);
    }
    Map<String, BitSet> kinds = new TreeMap<>(Comparator.reverseOrder());
    kept.stream()
        .forEach(
            row ->
                kinds
                    .computeIfAbsent(
                        Objects.requireNonNull(kindOfRow.get(row)), unused -> new BitSet())
                    .set(row));
    warnings.add(
        "2D and 3D scans are scored on different scales, so each kind is judged by itself. Use a threshold only for its own kind.");
    return kinds;
  }

  /**
   * A person's one rating cannot be of each of their contrasts. As in an analysis, it is the T1w
   * scan's.
   */
  private void chooseContrast(String column) {
    List<String> contrasts = ScoreColumns.contrasts(table, column, rated.stream().toArray());
    List<@Nullable String> all = table.categories(column);
    if (contrasts.size() > 1 && contrasts.contains("T1w") && join.sharesRows(ratings.column())) {
      leaveOut(
          row -> !"T1w".equals(all.get(row)),
          "another contrast than T1w, and no rating of their own");
    }
  }

  private void leaveOut(IntPredicate which, String reason) {
    List<String> ids = join.rowIds();
    int[] lost = rated.stream().filter(which).toArray();
    IntStream.of(lost).forEach(row -> omissions.add(new Omission(ids.get(row), reason)));
    if (lost.length > 0) {
      warnings.add("Scans left out with " + reason + ": " + lost.length + ".");
    }
    IntStream.range(0, table.rowCount()).filter(which).forEach(kept::clear);
    rated.and(kept);
  }

  private void checkOrigins(String column, int[] rows) {
    if (!ScoreColumns.isScore(column)
        && !ScoreColumns.isRenamedScore(column, join.columnsBeside(column))) {
      return;
    }
    for (String name : List.of(ScoreColumns.MODEL, ScoreColumns.CHECKSUM)) {
      beside(column, name)
          .ifPresent(models -> ScoreColumns.requireOneModel(table, column, models, rows));
    }
    beside(column, "roi")
        .ifPresent(
            rois ->
                warnOfMixed(
                    rois,
                    rows,
                    "ROIs",
                    "and cannot be compared. Score all scans with the same --roi."));
    beside(column, ScoreColumns.CONTRAST)
        .ifPresent(
            names ->
                warnOfMixed(
                    names,
                    rows,
                    "contrasts",
                    "and the results are for one threshold across them. To judge one contrast, give the ratings of its scans alone."));
  }

  private void warnOfMixed(String column, int[] rows, String what, String ending) {
    List<String> levels = table.counts(column, rows).keySet().stream().sorted().toList();
    if (levels.size() > 1) {
      warnings.add(
          "The motion scores come from different "
              + what
              + " ("
              + String.join(", ", levels)
              + "), "
              + ending);
    }
  }

  /** The join's name for a column of any score's own table. */
  private Optional<String> beside(String wanted) {
    return columns.stream().flatMap(score -> beside(score, wanted).stream()).findFirst();
  }

  private Optional<String> beside(String score, String wanted) {
    return join.columnsBeside(score).stream()
        .filter(
            name ->
                Words.foldName(name.substring(name.lastIndexOf('.') + 1))
                    .equals(Words.foldName(wanted)))
        .findFirst();
  }
}
