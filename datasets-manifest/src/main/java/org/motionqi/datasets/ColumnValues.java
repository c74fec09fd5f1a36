package org.motionqi.datasets;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Groups;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Shell;
import org.motionqi.datasets.MissingCodes.Role;
import org.motionqi.datasets.text.CellText;
import org.motionqi.datasets.text.Numerals;
import org.motionqi.datasets.text.Words;

/** Reads columns with codes for no answer as missing. A doubtful code is an error. */
public final class ColumnValues {
  private static final int MOST_WARNINGS = 3;

  private final Table table;
  private final Declarations declared;
  private final Consumer<String> warn;
  private final int[] rows;
  private final int[] personOfRow;
  private final int people;
  private int warnings;

  /** Only the given rows of the joined table are judged. */
  public ColumnValues(Join join, int[] rows, Declarations declared, Consumer<String> warn) {
    this(join.table(), join.participantIds(), rows, declared, warn);
  }

  ColumnValues(
      Table table,
      List<String> participants,
      int[] rows,
      Declarations declared,
      Consumer<String> warn) {
    this.table = table;
    this.declared = declared;
    this.warn = warn;
    this.rows = rows;
    Map<String, Integer> numbers = new HashMap<>();
    personOfRow =
        participants.stream()
            .mapToInt(id -> numbers.computeIfAbsent(id, key -> numbers.size()))
            .toArray();
    people = (int) IntStream.of(rows).map(row -> personOfRow[row]).distinct().count();
  }

  /** A covariate, a score or a rating as numbers, with NaN for missing. */
  public double[] numbers(String column) {
    return numbers(column, Role.COVARIATE);
  }

  /** The same for a feature, where a code for all columns counts only outside the other values. */
  public double[] feature(String column) {
    return numbers(column, Role.FEATURE);
  }

  private double[] numbers(String column, Role role) {
    List<String> codes = declared.allCodes(column);
    double[] values = table.numbers(column, text -> Declarations.isAmong(text, codes));
    if (role == Role.FEATURE && !codes.isEmpty()) {
      var others = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
      List<String> own = declared.codes(column);
      List<String> outside =
          codes.stream()
              .filter(
                  code ->
                      own.contains(code)
                          || !(Numerals.plain(code) > others.getMin()
                              && Numerals.plain(code) < others.getMax()))
              .toList();
      values = table.numbers(column, text -> Declarations.isAmong(text, outside));
    }
    if (declared.isAsIs(column)) {
      for (int row : rows) {
        String text = table.text(row, column);
        if (text != null && Double.isNaN(values[row]) && !Declarations.isAmong(text, codes)) {
          values[row] = Numerals.plain(text);
        }
      }
      return values;
    }
    if (role != Role.FEATURE || hasGap(values)) {
      table.notes(column).forEach(note -> warn(note, role));
    }
    if (role != Role.FEATURE || endsInWholeNumberOrCode(values)) {
      removeCodes(column, values, role);
    }
    return values;
  }

  /** A column as categories, with null for missing. */
  public List<@Nullable String> categories(String column) {
    List<String> codes = declared.allCodes(column);
    List<@Nullable String> levels = new ArrayList<>(table.categories(column));
    levels.replaceAll(level -> level == null || Declarations.isAmong(level, codes) ? null : level);
    table.notes(column).forEach(warn);
    if (declared.isAsIs(column)) {
      return levels;
    }
    Set<String> present = Groups.<String>counts(IntStream.of(rows).mapToObj(levels::get)).keySet();
    if (present.stream().noneMatch(level -> Double.isNaN(Numerals.plain(level)))) {
      removeCodes(
          column,
          levels.stream()
              .mapToDouble(level -> level == null ? Double.NaN : Numerals.plain(level))
              .toArray(),
          Role.CATEGORY);
      return levels;
    }
    // Beside + the level - is a test's result, and beside other numbers 99 may be a site's name.
    boolean signs = present.stream().anyMatch(level -> level.matches("\\++"));
    boolean numbered =
        present.stream()
            .anyMatch(level -> !Double.isNaN(Numerals.plain(level)) && !isCodeAmongWords(level));
    List<String> odd =
        present.stream()
            .filter(
                level ->
                    (!signs && level.matches("[\\p{P}`´~\\u2212\\s]+"))
                        || (!numbered && isCodeAmongWords(level)))
            .toList();
    List<String> certain = odd.stream().filter(level -> level.matches("-999+")).toList();
    if (odd.size() > certain.size()) {
      throw doubt(
          column, odd, "the level " + Words.some(odd, 6) + ", which would be modelled as a group");
    }
    tellOfCodes(column, certain, Role.CATEGORY);
    levels.replaceAll(level -> level != null && certain.contains(level) ? null : level);
    return levels;
  }

  private static boolean isCodeAmongWords(String level) {
    return level.matches("-\\d+")
        || (level.length() > 1 && MissingCodes.looksLikeCode(Numerals.plain(level)));
  }

  private boolean hasGap(double[] values) {
    return IntStream.of(rows).anyMatch(row -> Double.isNaN(values[row]));
  }

  /** Spares most features the search. */
  private boolean endsInWholeNumberOrCode(double[] values) {
    var range =
        IntStream.of(rows)
            .mapToDouble(row -> values[row])
            .filter(Double::isFinite)
            .summaryStatistics();
    return (range.getMin() < 0 && range.getMin() == Math.rint(range.getMin()))
        || MissingCodes.looksLikeCode(range.getMin())
        || MissingCodes.looksLikeCode(range.getMax());
  }

  private void removeCodes(String column, double[] values, Role role) {
    record Answer(double value, int person) {}
    NavigableMap<Double, Integer> counts = new TreeMap<>();
    IntStream.of(rows)
        .filter(row -> Double.isFinite(values[row]))
        .mapToObj(row -> new Answer(values[row] + 0.0, personOfRow[row]))
        .distinct()
        .forEach(answer -> counts.merge(answer.value(), 1, Integer::sum));
    MissingCodes found = MissingCodes.find(counts, people, role);
    if (!found.doubtful().isEmpty()) {
      SortedSet<Double> all = new TreeSet<>(found.doubtful());
      all.addAll(found.certain());
      String listed =
          all.stream()
              .map(code -> Numerals.format(code) + " for " + counts.remove(code))
              .collect(Collectors.joining(" and "));
      throw doubt(
          column,
          all.stream().map(Numerals::format).toList(),
          listed
              + " of "
              + people
              + " people, while its other values run from "
              + Numerals.format(counts.firstKey())
              + " to "
              + Numerals.format(counts.lastKey()));
    }
    tellOfCodes(column, found.certain().stream().map(Numerals::format).toList(), role);
    for (int row = 0; row < values.length; row++) {
      values[row] = found.certain().contains(values[row]) ? Double.NaN : values[row];
    }
  }

  private void tellOfCodes(String column, List<String> codes, Role role) {
    if (!codes.isEmpty()) {
      warn(
          "In the column "
              + CellText.quoted(column)
              + ", "
              + String.join(" and ", codes)
              + (codes.size() == 1 ? " is a code" : " are codes")
              + " for no answer, and taken as missing. If not, add "
              + "--as-is "
              + Shell.typed(column)
              + ".",
          role);
    }
  }

  /** A row of codes would otherwise give a warning for each feature. */
  private void warn(String message, Role role) {
    if (role != Role.FEATURE || ++warnings <= MOST_WARNINGS) {
      warn.accept(message);
    }
  }

  private MotionqiException doubt(String column, List<String> codes, String has) {
    int first =
        IntStream.of(rows)
            .filter(row -> Declarations.isAmong(String.valueOf(table.text(row, column)), codes))
            .findFirst()
            .orElse(0);
    return MotionqiException.badData(
        table.where(first, column)
            + ": the column "
            + CellText.quoted(column)
            + " has "
            + has
            + ". If that means no answer, add "
            + "--missing "
            + Shell.typed(column + "=" + String.join(",", codes))
            + ". If it is real, add "
            + "--as-is "
            + Shell.typed(column)
            + ".");
  }
}
