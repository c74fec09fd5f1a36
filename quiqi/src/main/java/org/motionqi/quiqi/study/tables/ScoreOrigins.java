package org.motionqi.quiqi.study.tables;

import static org.motionqi.datasets.ScoreColumns.MODEL;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Plural;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.datasets.Table;
import org.motionqi.quiqi.study.checks.Remarks;

/** Checks, by what their table says of them, that the scores in one column can be compared. */
public final class ScoreOrigins {
  private static final int REASON_CHARACTERS = 80;

  private final InputTable input;
  private final Table table;
  private final String column;
  private final int[] rows;
  private final List<String> scanIds;
  private final Remarks remarks;

  /** For each scan analysed, its row in the column's own table and its identifier. */
  public ScoreOrigins(
      InputTable input, String column, int[] rows, List<String> scanIds, Remarks remarks) {
    this.input = input;
    this.table = input.whole();
    this.column = column;
    this.rows = rows;
    this.scanIds = scanIds;
    this.remarks = remarks;
  }

  /**
   * Refuses a mixture of models, contrasts, or 2D and 3D scans, and warns of lesser doubts.
   *
   * @param isIndex whether the column is used as a motion index
   * @param modelled whether the design or the variance groups allow for a column
   */
  public void check(boolean isIndex, Predicate<String> modelled) {
    boolean learned =
        ScoreColumns.isScore(column)
            || (isIndex && ScoreColumns.isRenamedScore(column, table.columns()));
    if (learned) {
      checkModels();
      checkRois();
      checkKinds(modelled.test(ScoreColumns.KIND));
    }
    if (learned || isIndex) {
      checkContrasts(modelled.test(ScoreColumns.CONTRAST));
      warnOfCopies();
    }
    if (learned && table.has("warnings")) {
      passOnWarnings("warnings");
    } else if (column.contains("r2star_sd") && table.has("message")) {
      passOnWarnings("message");
    }
  }

  private void checkModels() {
    int known = table.has(MODEL) ? ScoreColumns.requireOneModel(table, column, MODEL, rows) : 0;
    if (table.has(ScoreColumns.CHECKSUM)) {
      ScoreColumns.requireOneModel(table, column, ScoreColumns.CHECKSUM, rows);
    }
    if (known > 0 && known < rows.length) {
      remarks.warn(
          input.file()
              + ": "
              + MODEL
              + " is missing for "
              + Plural.count(rows.length - known, "scan")
              + ". Check that one model made all of '"
              + column
              + "'.");
    }
  }

  private void checkRois() {
    Map<String, Integer> kinds = counts("roi");
    if (kinds.size() > 1) {
      remarks.warn(
          "The motion scores come from different ROIs ("
              + Remarks.some(List.copyOf(kinds.keySet()))
              + "), and cannot be compared. Score all scans with the same --roi.");
    }
  }

  private void checkKinds(boolean modelled) {
    Map<String, Integer> kinds = counts(ScoreColumns.KIND);
    if (kinds.size() < 2) {
      return;
    }
    String cause =
        "'"
            + column
            + "' mixes 2D and 3D scans ("
            + listed(kinds)
            + "), whose scores have different scales";
    refuseUnless(
        modelled,
        cause,
        "Analyse one kind, as with --where \"scan_kind == '3D'\". To analyse them together, put scan_kind in the design or in --variance-groups.");
  }

  private void checkContrasts(boolean modelled) {
    List<String> contrasts = InputTable.contrasts(table, rows);
    if (contrasts.size() < 2) {
      return;
    }
    String cause =
        "'"
            + column
            + "' mixes scans of different contrasts ("
            + listed(counts(ScoreColumns.CONTRAST))
            + ")";
    refuseUnless(
        modelled,
        cause,
        InputTable.remedy(column.substring(column.lastIndexOf('.') + 1), contrasts)
            + " To analyse them together, put 'contrast' in the design.");
  }

  /** A mixture of scales stops the run, or is only warned of if the model allows for it. */
  private void refuseUnless(boolean modelled, String cause, String remedy) {
    if (!modelled) {
      throw MotionqiException.badData(input.file(), cause + ". " + remedy);
    }
    remarks.warn(cause + ". The same value need not mean the same motion in each.");
  }

  private void warnOfCopies() {
    if (IntStream.of(rows).distinct().count() < rows.length) {
      remarks.warn(
          input.file()
              + ": one value of '"
              + column
              + "' stands for several scans of a person, though motion differs"
              + " from scan to scan. Give each scan its own row, with a session_id or scan_id.");
    }
  }

  private void passOnWarnings(String source) {
    List<String> warned = new ArrayList<>();
    String first = null;
    for (int i = 0; i < rows.length; i++) {
      String text = table.text(rows[i], source);
      if (text != null) {
        warned.add(scanIds.get(i));
        first = Objects.requireNonNullElse(first, text);
      }
    }
    if (first != null) {
      remarks.warn(
          "'"
              + column
              + "' came with warnings for "
              + warned.size()
              + " of "
              + rows.length
              + " scans ("
              + Remarks.some(warned)
              + "), such as \""
              + (first.length() > REASON_CHARACTERS
                  ? first.substring(0, REASON_CHARACTERS) + "..."
                  : first)
              + "\". See the column '"
              + source
              + "' of "
              + input.file()
              + ", and write n/a for a value that is not to be trusted.");
    }
  }

  private Map<String, Integer> counts(String name) {
    return table.has(name) ? new TreeMap<>(table.counts(name, rows)) : Map.of();
  }

  private static String listed(Map<String, Integer> counts) {
    return Remarks.some(
        counts.entrySet().stream()
            .map(e -> e.getKey() + " for " + Plural.count(e.getValue(), "scan"))
            .toList());
  }
}
