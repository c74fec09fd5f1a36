package org.motionqi.datasets;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.table.Column;
import org.motionqi.datasets.table.Sheet;
import org.motionqi.datasets.text.CellText;
import org.motionqi.datasets.text.Numerals;
import org.motionqi.datasets.text.Words;

/**
 * A column of quality ratings, put in order from best to worst and split into pass and fail.
 *
 * <p>The direction never depends on any score. Unless it is stated, words mean what they say;
 * numbers between −1 and 1, some negative, follow MRIQC (higher is better); two values under a name
 * such as {@code usable} say whether a scan passed; and on other scales higher is worse. Unless the
 * split is stated, the worst level fails, or, where ratings are averages, the worse half of the
 * scale.
 */
public final class Ratings {
  private static final int MOST_LEVELS = 7;
  private static final List<String> DOUBTFUL =
      List.of("maybe", "doubtful", "borderline", "questionable", "medium", "fair", "check", "warn");
  private static final Pattern PASS_NAME =
      Pattern.compile(
          "(?i)(?<![a-z])(?<!not?.)(pass(ed)?|ok|good|usable|included?|accept(ed)?|keep)(?![a-z])");

  private enum Kind {
    NUMBERS,
    YES_NO,
    WORDS
  }

  private final String column;
  private final double[] values;
  private final int sign;
  private final double failSeverity;
  private final boolean assumed;
  private final Kind kind;
  private final TreeMap<Double, String> labels = new TreeMap<>();

  /** The last argument has the values that each numeric rater has used, in rising order. */
  private Ratings(Table table, String column, RatingScale scale, Map<String, double[]> used) {
    this.column = column;
    double[] own = used.get(column);
    boolean numbers = own != null;
    List<@Nullable String> words = new ArrayList<>(table.categories(column));
    for (int row = 0; row < words.size() && !scale.levels.isEmpty(); row++) {
      // Among numbers "none" reads as missing, unless it is a stated level.
      String text = table.text(row, column);
      if (words.get(row) == null && text != null && !Double.isNaN(code(text, scale))) {
        words.set(row, text);
      }
    }
    words.replaceAll(
        word -> word != null && scale.declared().isMissing(column, word) ? null : word);
    values =
        own == null
            ? coded(table, column, words, scale)
            : Arrays.stream(table.numbers(column))
                .map(value -> Arrays.binarySearch(own, value + 0.0) < 0 ? Double.NaN : value)
                .toArray();
    double[] all = present(values);
    if (all.length == 0) {
      throw fault(table, "has no ratings. Check that it is the right column.");
    }
    if (numbers) {
      all = present(used.values().stream().flatMapToDouble(Arrays::stream).toArray());
    }
    boolean yesNo =
        scale.levels.isEmpty() && words.stream().allMatch(w -> w == null || yesNo(w) >= 0);
    kind = numbers ? Kind.NUMBERS : yesNo ? Kind.YES_NO : Kind.WORDS;
    boolean directed = kind == Kind.WORDS;
    boolean mriqc = numbers && all[0] < 0 && all[0] >= -1 && all[all.length - 1] <= 1;
    boolean better =
        scale.higher != null
            ? scale.higher == RatingScale.Higher.BETTER
            : mriqc || (all.length <= 2 && PASS_NAME.matcher(column).find());
    sign = !directed && better ? -1 : 1;
    for (int row = 0; row < values.length; row++) {
      String word = words.get(row);
      if (word != null && !Double.isNaN(values[row])) {
        labels.putIfAbsent(severity(row), numbers ? Numerals.format(values[row]) : word);
      }
    }
    boolean averages = all.length > MOST_LEVELS || Arrays.stream(all).anyMatch(v -> v % 1 != 0);
    if (scale.failFrom != null) {
      double from = numbers ? Numerals.plain(scale.failFrom) : code(scale.failFrom, scale);
      if (Double.isNaN(from)) {
        throw fault(
            table,
            "has no rating "
                + CellText.quoted(scale.failFrom)
                + ". Give --fail-from one of "
                + Words.some(labels.values(), MOST_LEVELS)
                + ".");
      }
      failSeverity = sign * from;
    } else if (!numbers) {
      failSeverity =
          scale.levels.isEmpty() ? (yesNo ? Math.max(sign, 0) : 2) : scale.levels.size() - 1;
    } else if (averages) {
      failSeverity = Math.nextUp(mriqc ? 0 : sign * (all[0] + all[all.length - 1]) / 2);
    } else {
      failSeverity = Math.max(sign * all[0], sign * all[all.length - 1]);
    }
    assumed = (!directed && scale.higher == null) || (scale.failFrom == null && all.length > 2);
    if (numbers && all.length == 1 && scale.failFrom == null) {
      throw fault(table, "has one rating for all scans, so pass cannot be told from fail.");
    }
  }

  /**
   * Reads raters' columns, for the rows of the joined table. Numeric ones share a scale, whichever
   * levels each has used. Rows that found no match count towards it, so that a rating means the
   * same however few of the scans have been scored.
   *
   * @param warn hears what was taken as missing
   */
  public static List<Ratings> of(
      Join join, List<String> columns, RatingScale scale, Consumer<String> warn) {
    if (scale.higher != null && !scale.levels.isEmpty()) {
      throw MotionqiException.usage("--levels gives the order already. Leave out --higher-rating.");
    }
    List<String> names = columns.stream().map(join.table()::columnName).toList();
    scale.declared().columns().forEach(join.table()::columnName);
    Map<String, double[]> used = new HashMap<>();
    for (String name : names) {
      if (scale.levels.isEmpty() && join.table().isNumeric(name)) {
        Table whole =
            new Table(
                join.table().name(),
                List.of(join.beforeJoining(name).named(name)),
                Map.of(),
                List.of());
        int[] rows = IntStream.range(0, whole.rowCount()).toArray();
        List<String> each = IntStream.of(rows).mapToObj(Integer::toString).toList();
        used.put(
            name,
            present(new ColumnValues(whole, each, rows, scale.declared(), warn).numbers(name)));
      } else {
        join.table().notes(name).forEach(warn);
      }
    }
    return names.stream().map(name -> new Ratings(join.table(), name, scale, used)).toList();
  }

  public String column() {
    return column;
  }

  /** A row's number as written or, for words, its place from best to worst; NaN if missing. */
  public double value(int row) {
    return values[row];
  }

  /** A number that is higher for worse scans; NaN if the row has no rating. */
  public double severity(int row) {
    return sign * values[row] + 0.0;
  }

  /** A row's verdict, if it has a rating. */
  public Optional<Qc> qc(int row) {
    return Double.isNaN(values[row])
        ? Optional.empty()
        : Optional.of(severity(row) >= failSeverity ? Qc.FAIL : Qc.PASS);
  }

  /** Whether a higher {@link #value} is a better scan. */
  public boolean higherIsBetter() {
    return sign < 0;
  }

  /** Whether another rater's severities mean the same, as those of words and numbers do not. */
  public boolean sharesScaleWith(Ratings other) {
    return kind == other.kind && sign == other.sign;
  }

  /** The ratings that occur, from best to worst. */
  public List<String> levels() {
    return List.copyOf(labels.values());
  }

  /** The place of a row's rating in {@link #levels}; −1 if it has none. */
  public int level(int row) {
    return Double.isNaN(values[row]) ? -1 : labels.headMap(severity(row)).size();
  }

  /** The ratings that occur and fail. */
  public List<String> failingLevels() {
    return List.copyOf(labels.tailMap(failSeverity).values());
  }

  /** Whether the direction or the split was not stated, so that users should check it. */
  public boolean isAssumed() {
    return assumed;
  }

  /** How the column was read, in a sentence or two. */
  public String description() {
    return "Ratings in "
        + CellText.quoted(column)
        + ", from best to worst: pass = "
        + span(List.copyOf(labels.headMap(failSeverity).values()))
        + "; fail = "
        + span(failingLevels())
        + "."
        + (assumed
            ? " This order is assumed. To state it, use --higher-rating, --levels and --fail-from."
            : "");
  }

  private static String span(List<String> levels) {
    if (levels.size() > MOST_LEVELS) {
      return levels.get(0) + " to " + levels.get(levels.size() - 1);
    }
    return levels.isEmpty() ? "none" : String.join(", ", levels);
  }

  private static double[] present(double[] values) {
    return Arrays.stream(values)
        .filter(Double::isFinite)
        .map(v -> v + 0.0)
        .sorted()
        .distinct()
        .toArray();
  }

  private static double[] coded(
      Table table, String column, List<@Nullable String> words, RatingScale scale) {
    Column cells = table.column(column);
    Sheet.Profile profile = cells.sheet().profile(cells.index());
    if (scale.levels.isEmpty() && profile.numbers() > 0) {
      throw cells.fault(
          profile.firstText(),
          "where other ratings are numbers. Correct it, or list all ratings from best to worst"
              + " with --levels.");
    }
    double[] codes = new double[words.size()];
    List<Boolean> kinds = new ArrayList<>();
    for (int row = 0; row < codes.length; row++) {
      String word = words.get(row);
      codes[row] = word == null ? Double.NaN : code(word, scale);
      if (word != null) {
        kinds.add(scale.levels.isEmpty() && yesNo(word) >= 0);
        if (Double.isNaN(codes[row]) || !kinds.get(0).equals(kinds.get(kinds.size() - 1))) {
          throw MotionqiException.badData(
              table.where(row, column)
                  + ": the rating "
                  + CellText.quoted(word)
                  + " in "
                  + CellText.quoted(column)
                  + " has no known place on the scale. List all ratings from best to worst, as in"
                  + " --levels none,mild,severe, or name a code for no rating with --missing.");
        }
      }
    }
    return codes;
  }

  private static double code(String word, RatingScale scale) {
    for (int i = 0; i < scale.levels.size(); i++) {
      String level = scale.levels.get(i).strip();
      if (Words.fold(level).equals(Words.fold(word))
          || Numerals.plain(level) == Numerals.plain(word.replace(',', '.'))) {
        return i;
      }
    }
    if (!scale.levels.isEmpty()) {
      return Double.NaN;
    }
    if (yesNo(word) >= 0) {
      return yesNo(word);
    }
    return Qc.parse(word)
        .map(qc -> qc == Qc.PASS ? 0.0 : 2.0)
        .orElse(DOUBTFUL.contains(Words.fold(word)) ? 1.0 : Double.NaN);
  }

  private static int yesNo(String word) {
    return switch (Words.fold(word)) {
      case "yes", "y", "true" -> 1;
      case "no", "n", "false" -> 0;
      default -> -1;
    };
  }

  private MotionqiException fault(Table table, String causeAndRemedy) {
    return MotionqiException.badData(
        table.name() + ": column " + CellText.quoted(column) + " " + causeAndRemedy);
  }
}
