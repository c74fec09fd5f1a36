package org.motionqi.quiqi.study;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.ColumnValues;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.Table;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.design.Variable;

/**
 * The columns that the model uses. A row that lacks one of their values is struck from the roster.
 */
final class ModelColumns {
  private static final String NUMBER = "[-+]?[\\d.,]*\\d([eE][-+]?\\d+)?";

  final Map<String, double[]> numbers = new LinkedHashMap<>();
  final Map<String, List<@Nullable String>> categories = new LinkedHashMap<>();
  private final Join join;
  private final Table table;
  private final AnalysisOptions options;
  private final Roster roster;
  private final ColumnValues values;

  ModelColumns(Join join, AnalysisOptions options, Roster roster, ColumnValues values) {
    this.join = join;
    this.table = join.table();
    this.options = options;
    this.roster = roster;
    this.values = values;
    readColumns();
  }

  /** Reads the columns that the options name, under the user's own spelling. */
  private void readColumns() {
    options.categorical().forEach(table::columnName);
    options.mdis().forEach(mdi -> indexColumns(mdi).forEach(this::readNumbers));
    options.varianceColumn().ifPresent(this::readNumbers);
    for (String name : options.formula().variables()) {
      boolean declared =
          options.declaresCategory(name)
              || options.categorical().stream()
                  .map(table::columnName)
                  .anyMatch(table.columnName(name)::equals);
      if (declared && numbers.containsKey(name)) {
        throw MotionqiException.usage(
            "'"
                + name
                + "' is declared a category, but weights need it as numbers. Use two columns.");
      }
      if (numbers.containsKey(name) || (!declared && isMeantAsNumbers(table, name))) {
        readNumbers(name);
      } else {
        readCategories(name);
      }
    }
    options
        .varianceGroups()
        .filter(name -> !numbers.containsKey(name))
        .ifPresent(this::readCategories);
    familyColumn().ifPresent(name -> leaveOutMissing(name, table.categories(name)));
  }

  List<String> indexColumns(String mdi) {
    return Variable.ofIndex(mdi, name -> hasColumn(table, name)).columns();
  }

  /** Names match regardless of dashes, but {@code -euler} must not be taken for {@code euler}. */
  static boolean hasColumn(Table table, String name) {
    return name.strip().startsWith("-") ? table.columns().contains(name) : table.has(name);
  }

  /**
   * Whether most of a column's values are numbers. One stray word among ages is a fault to report;
   * it does not turn each age into a category.
   */
  static boolean isMeantAsNumbers(Table table, String column) {
    return table.isNumeric(column)
        || table.texts(column).mapToInt(text -> text.matches(NUMBER) ? 1 : -1).sum() > 0;
  }

  private void readNumbers(String name) {
    double[] column = values.numbers(name);
    numbers.put(name, column);
    for (int row = 0; row < column.length; row++) {
      if (!Double.isFinite(column[row])) {
        roster.leaveOut(row, name + (Double.isNaN(column[row]) ? " is missing" : " is infinite"));
      }
    }
  }

  private void readCategories(String name) {
    List<@Nullable String> levels = values.categories(name);
    categories.put(name, levels);
    leaveOutMissing(name, levels);
  }

  /** The column of repeats, unless it is the one that names the participants. */
  Optional<String> familyColumn() {
    return options
        .repeated()
        .filter(name -> !name.equals(People.INDEPENDENT) && !join.namesParticipants(name));
  }

  private void leaveOutMissing(String name, List<@Nullable String> levels) {
    for (int row = 0; row < levels.size(); row++) {
      if (levels.get(row) == null) {
        roster.leaveOut(row, name + " is missing");
      }
    }
  }

  /** The columns that were read, as the table spells them. */
  List<String> names() {
    return Stream.of(
            numbers.keySet().stream(), categories.keySet().stream(), familyColumn().stream())
        .flatMap(names -> names)
        .map(table::columnName)
        .toList();
  }

  /** The values of some rows that are on the roster. */
  Covariates covariates(int[] rows) {
    Covariates covariates = Covariates.of(rows.length);
    for (Map.Entry<String, double[]> column : numbers.entrySet()) {
      double[] all = column.getValue();
      covariates =
          covariates.withNumbers(
              column.getKey(), Arrays.stream(rows).mapToDouble(row -> all[row]).toArray());
    }
    for (Map.Entry<String, List<@Nullable String>> column : categories.entrySet()) {
      covariates = covariates.withCategories(column.getKey(), Roster.pick(column.getValue(), rows));
    }
    return covariates;
  }
}
