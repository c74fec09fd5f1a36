package org.motionqi.quiqi.study;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Plural;
import org.motionqi.core.Progress;
import org.motionqi.datasets.ColumnValues;
import org.motionqi.datasets.Declarations;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.text.Words;
import org.motionqi.quiqi.design.Condition;
import org.motionqi.quiqi.design.Condition.Level;
import org.motionqi.quiqi.design.Condition.Truth;
import org.motionqi.quiqi.design.Factor;
import org.motionqi.quiqi.study.checks.CategorySlips;
import org.motionqi.quiqi.study.checks.Remarks;

/** The conditions of {@code --where}. The rows that fail one are counted, and not warned of. */
record RowFilter(List<String> conditions) {
  /** The words that may name columns, before any table is there to tell. */
  Stream<String> words() {
    return conditions.stream().flatMap(text -> Stream.of(text.split("[^\\p{L}\\p{N}_.]+", -1)));
  }

  /** Whether a table's own columns are enough to rule each of its rows out. */
  boolean[] rulesOut(Table own) {
    boolean[] out = new boolean[own.rowCount()];
    for (String text : conditions) {
      List<Truth> rows = Condition.asFarAsKnown(text, own);
      IntStream.range(0, out.length).forEach(row -> out[row] |= rows.get(row) == Truth.NO);
    }
    return out;
  }

  /**
   * Strikes the rows of the joined table that fail a condition from the roster.
   *
   * @param inputs the tables before they were joined, in which a level may be found
   */
  void apply(Table joined, List<Table> inputs, Roster roster, Remarks remarks) {
    for (String text : conditions) {
      Condition condition = Condition.of(text, joined);
      condition.absentLevels().stream()
          .filter(level -> inputs.stream().noneMatch(level::isIn))
          .findFirst()
          .ifPresent(
              level -> {
                throw unknown(level, joined);
              });
      int[] before = roster.kept();
      List<Truth> answers = IntStream.of(before).mapToObj(condition.rows()::get).toList();
      IntStream.of(before)
          .filter(row -> condition.rows().get(row) != Truth.YES)
          .forEach(roster::filterOut);
      int kept = Collections.frequency(answers, Truth.YES);
      int unknown = Collections.frequency(answers, Truth.UNKNOWN);
      String count =
          "--where \""
              + text.strip()
              + "\" keeps "
              + kept
              + " of "
              + Plural.count(before.length, "row")
              + ", and filters out "
              + (before.length - kept)
              + (unknown > 0 ? ", of which " + unknown + " had a missing value." : ".");
      if (kept == 0) {
        throw MotionqiException.badData(count + " Check the condition against the table.");
      }
      remarks.notes.add(count);
    }
  }

  /**
   * A row must not meet a condition by a code such as 999, nor fail it by a slip such as Male for
   * M.
   */
  void checkValues(Table joined, ColumnValues values, Declarations declared, Roster roster) {
    Set<String> words = words().map(Words::fold).collect(Collectors.toSet());
    for (String text : conditions) {
      Condition condition = Condition.of(text, joined);
      for (String column : condition.columns()) {
        if (condition.numericColumns().contains(column)) {
          double[] numbers = values.numbers(column);
          IntStream.of(roster.kept())
              .filter(row -> Double.isNaN(numbers[row]) && !joined.isMissing(row, column))
              .forEach(row -> roster.leaveOut(row, column + " is missing"));
        } else if (!declared.isAsIs(column)) {
          List<String> levels =
              joined.categories(column).stream()
                  .filter(Objects::nonNull)
                  .<String>map(Objects::requireNonNull)
                  .toList();
          CategorySlips.check(
              Factor.of(column, levels),
              (a, b) -> words.contains(Words.fold(a)) != words.contains(Words.fold(b)),
              new Remarks(Progress.NONE));
        }
      }
    }
  }

  /** A mistyped level would filter out nobody, or everybody, without a word. */
  private static MotionqiException unknown(Level level, Table table) {
    List<String> levels = table.levels(level.column()).stream().sorted().limit(30).toList();
    return MotionqiException.badData(
        "--where names the value '"
            + level.value()
            + "', which no row has in "
            + level.column()
            + ". Choose from: "
            + String.join(", ", levels)
            + ". A value with spaces goes in quotes.");
  }
}
