package org.motionqi.datasets;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Plural;

/** Knows the learned score among a table's columns, and holds each such column to one model. */
public final class ScoreColumns {
  /** The column that names each score's model. */
  public static final String MODEL = "model_version";

  /**
   * The column that tells models of one name apart, such as two that are called {@code custom}. It
   * is not the {@code model_sha256} of out-of-fold scores, which are meant to come from several.
   */
  public static final String CHECKSUM = "model_checksum";

  /** Whether a score is of a 3D or a 2D scan, for which a model has different networks. */
  public static final String KIND = "scan_kind";

  /** The MR contrast of a scan. */
  public static final String CONTRAST = "contrast";

  /** The checksum of each model that comes with motionqi, by its version. */
  public static final Map<String, String> SHIPPED =
      Map.of(
          "1.0", "6eaff5fb45df0901e185e8ef86939331a05262ff5420bc748afa67addc86205f",
          "2.0", "bc7e456b04d7de285b4637c8c9d797f40bdddbe2994b3938e64efd99f935d5fa",
          "3.0", "a21f668486441b836537eff89a34d46117424568540019425e73417d300a61e6");

  /** Other values in a column called contrast, such as yes and no, are about something else. */
  private static final String MR_CONTRAST = "(?i)(t[12]|pd|mt|flair|unit1|mp2rage|mpm|megre).*";

  /** The columns of scores.tsv and regions.tsv, also where a join has named them by table. */
  private static final Predicate<String> SCORE =
      Pattern.compile("(?i)(.*\\.)?motion_.*").asMatchPredicate();

  private static final Predicate<String> RENAMED =
      Pattern.compile("(?i)score|motion|mdi").asPredicate();

  private ScoreColumns() {}

  /** Whether a column's name is that of a learned score. */
  public static boolean isScore(String column) {
    return SCORE.test(column);
  }

  /** Whether an index has a name that users give the learned score, in a table without it. */
  public static boolean isRenamedScore(String column, List<String> columnsOfItsTable) {
    return RENAMED.test(column)
        && columnsOfItsTable.stream().noneMatch(c -> c.matches("(?i)(.*\\.)?motion_score"));
  }

  /**
   * Whether a column is the motion score, and a shipped model made it for all these rows. Their
   * checksum says so or, in a table without one, their version.
   */
  public static boolean isShippedScore(Table table, String column, int[] rows) {
    boolean summed = table.has(CHECKSUM);
    return column.matches("(?i)(.*\\.)?motion_score(_" + MR_CONTRAST + ")?")
        && (summed || table.has(MODEL))
        && IntStream.of(rows)
            .mapToObj(row -> String.valueOf(table.text(row, summed ? CHECKSUM : MODEL)))
            .allMatch(
                name -> summed ? SHIPPED.containsValue(name) : SHIPPED.containsKey(version(name)));
  }

  /** The MR contrasts of some rows, in order of first appearance, by the column that names them. */
  public static List<String> contrasts(Table table, String column, int[] rows) {
    Set<String> levels = table.has(column) ? table.counts(column, rows).keySet() : Set.of();
    return levels.stream().filter(contrast -> contrast.matches(MR_CONTRAST)).toList();
  }

  /** A spreadsheet writes version 1.0 as 1 or 1,0, and {@link Table#categories} as 1. */
  private static String version(String cell) {
    return cell.replaceFirst("^(\\d+)(,0)?$", "$1.0");
  }

  /**
   * Refuses scores that different models have made.
   *
   * @param models the column of the table that names them, or that holds their checksums
   * @return how many of the rows name their model
   */
  public static int requireOneModel(Table table, String column, String models, int[] rows) {
    Map<String, Integer> counts = new TreeMap<>();

    table.counts(models, rows).forEach((name, n) -> counts.merge(version(name), n, Integer::sum));
    if (counts.size() > 1) {
      throw MotionqiException.badData(
          table.name()
              + ": '"
              + column
              + "' mixes the scores of different models ("
              + models
              + counts.entrySet().stream()
                  .limit(4)
                  .map(
                      e ->
                          e.getKey().replaceAll("(\\p{XDigit}{8})\\p{XDigit}{56}", "$1")
                              + " for "
                              + Plural.count(e.getValue(), "scan"))
                  .collect(Collectors.joining(", ", " ", counts.size() > 4 ? " and more" : ""))
              + "), whose scales differ. Score all scans with one model; --model shipped:1.0 is that of motionqi 0.1.0.");
    }
    return counts.values().stream().mapToInt(count -> count).sum();
  }
}
