package org.motionqi.datasets;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Groups;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.table.Cells;
import org.motionqi.datasets.table.Column;
import org.motionqi.datasets.table.ParsedTable;
import org.motionqi.datasets.table.Sheet;
import org.motionqi.datasets.table.TableView;
import org.motionqi.datasets.text.CellText;
import org.motionqi.datasets.text.Words;

/**
 * An immutable table with named columns, and rows numbered from 0.
 *
 * <p>A column is found by its exact name or, if that leaves no doubt, regardless of case, spaces
 * and underscores. Asking for one that is not there throws a {@link MotionqiException} that lists
 * the nearest names. Cells are kept as packed text, and numbers are parsed on each request.
 */
public final class Table implements TableView {
  private final String name;
  private final int rowCount;
  private final Map<String, Column> columns = new LinkedHashMap<>();
  private final Map<String, List<Column>> byFoldedName = new HashMap<>();
  private final List<String> names;
  private final Map<String, List<String>> contested;
  private final List<String> notes;

  /** Contested names belong to several differing columns, and map to those columns' new names. */
  Table(String name, List<Column> parts, Map<String, List<String>> contested, List<String> notes) {
    this.name = name;
    this.rowCount = parts.get(0).rows().length;
    this.contested = contested;
    this.notes = List.copyOf(notes);
    for (Column part : parts) {
      columns.put(part.name(), part);
      byFoldedName.computeIfAbsent(Words.foldName(part.name()), k -> new ArrayList<>(1)).add(part);
    }
    this.names = List.copyOf(columns.keySet());
  }

  Table(ParsedTable parsed) {
    this(parsed.name(), parsed.columns(), parsed.contested(), parsed.notes());
  }

  /** The file, or the files that were joined, for messages. */
  @Override
  public String name() {
    return name;
  }

  @Override
  public int rowCount() {
    return rowCount;
  }

  /** The column names, in order. */
  @Override
  public List<String> columns() {
    return names;
  }

  /** Whether the name means a column. If it means several, using it says which they are. */
  @Override
  public boolean has(String column) {
    return byFoldedName.containsKey(Words.foldName(column)) || contested.containsKey(column);
  }

  /** The table's own spelling of a column's name. */
  @Override
  public String columnName(String column) {
    return column(column).name();
  }

  /** The columns that match a pattern with {@code *} and {@code ?}, regardless of case. */
  public List<String> columnsMatching(String glob) {
    StringBuilder regex = new StringBuilder();
    for (char c : glob.replaceAll("\\*+", "*").toCharArray()) {
      regex.append(c == '*' ? ".*" : c == '?' ? "." : Pattern.quote(String.valueOf(c)));
    }
    Pattern pattern =
        Pattern.compile(regex.toString(), Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    return names.stream().filter(pattern.asMatchPredicate()).toList();
  }

  /** A cell as it was written, less its padding; null if it is missing. */
  @Override
  public @Nullable String text(int row, String column) {
    return column(column).text(row);
  }

  /** Whether a cell is missing, in any spelling. */
  public boolean isMissing(int row, String column) {
    return column(column).value(row) == null;
  }

  /** Whether the column, in the file that it came from, has numbers and no other values. */
  @Override
  public boolean isNumeric(String column) {
    return column(column).isNumeric();
  }

  /**
   * A new array of a column's numbers, with NaN for missing.
   *
   * @throws MotionqiException naming the line of a cell that is no number, or is ambiguous
   */
  public double[] numbers(String column) {
    return column(column).numbers();
  }

  /** As {@link #numbers(String)}, with NaN also for the cells whose text is declared missing. */
  public double[] numbers(String column, Predicate<String> missing) {
    return column(column).numbers(missing);
  }

  /**
   * A column as categories, with null for missing. Values that differ only in case take their
   * commonest spelling, and numbers one form, so that 2 and 2.0 are the same site.
   */
  public List<@Nullable String> categories(String column) {
    Column part = column(column);
    List<@Nullable String> values = new ArrayList<>();
    for (int row = 0; row < rowCount; row++) {
      String value = part.value(row);
      values.add(
          value != null && part.isNumeric()
              ? value.replaceFirst("(?<=\\d)[.,]0{1,2}$", "")
              : value);
    }
    Map<String, Integer> counts = Groups.counts(values.stream());
    Map<String, Map.Entry<String, Integer>> commonest = new HashMap<>();
    for (Map.Entry<String, Integer> spelling : counts.entrySet()) {
      commonest.merge(
          level(part, spelling.getKey()), spelling, (a, b) -> b.getValue() > a.getValue() ? b : a);
    }
    values.replaceAll(
        v -> v == null ? null : Objects.requireNonNull(commonest.get(level(part, v))).getKey());
    return Collections.unmodifiableList(values);
  }

  /** The {@link #categories} that occur, in order of first appearance. */
  public List<String> levels(String column) {
    return List.copyOf(Groups.counts(categories(column).stream()).keySet());
  }

  /** How many of some rows are in each of the {@link #categories}, in order of first appearance. */
  public Map<String, Integer> counts(String column, int[] rows) {
    return Groups.counts(IntStream.of(rows).mapToObj(categories(column)::get));
  }

  private static String level(Column part, String value) {
    return part.isNumeric() ? value.replaceFirst("^\\+?0*(?=\\d)", "") : Words.fold(value);
  }

  /** A cell as a path, relative to the file that its column came from; null if it is missing. */
  public @Nullable Path path(int row, String column) {
    Column part = column(column);
    String text = part.text(row);
    if (text == null) {
      return null;
    }
    try {
      Path file = part.sheet().file(part.rows()[row]);
      Path path = file.resolveSibling(text);
      return text.contains("\\") && !java.nio.file.Files.exists(path)
          ? file.resolveSibling(text.replace('\\', '/'))
          : path;
    } catch (InvalidPathException e) {
      throw MotionqiException.badData(
          part.where(row) + ": " + CellText.quoted(text) + " cannot be a path here. Correct it.");
    }
  }

  /** The line on which a row starts, from 1; after a join, in the first column's file. */
  @Override
  public int line(int row) {
    Column first = column(names.get(0));
    return first.sheet().line(first.rows()[row]);
  }

  /** The file and line that a cell came from, for messages. */
  public String where(int row, String column) {
    return column(column).where(row);
  }

  /** What the reader had to assume about the file, such as its code page. Show these to users. */
  public List<String> notes() {
    return notes;
  }

  /** What the reader assumes about a column, such as that −9999 is missing. Show these too. */
  public List<String> notes(String column) {
    return column(column).notes();
  }

  /** The given rows, in the given order. No cell is copied. */
  public Table select(int... rows) {
    IdentityHashMap<int[], int[]> chosen = new IdentityHashMap<>();
    List<Column> parts = new ArrayList<>();
    for (Column part : columns.values()) {
      int[] sheetRows =
          chosen.computeIfAbsent(
              part.rows(), all -> Arrays.stream(rows).map(r -> all[r]).toArray());
      parts.add(new Column(part.name(), part.sheet(), part.index(), sheetRows));
    }
    return new Table(name, parts, contested, notes);
  }

  /** Some columns, as a map from each new name to the name here. No cell is copied. */
  public Table withColumns(Map<String, String> oldByNewName) {
    if (oldByNewName.isEmpty()) {
      throw new IllegalArgumentException("a table needs a column");
    }
    List<Column> parts = new ArrayList<>();
    oldByNewName.forEach((newName, old) -> parts.add(column(old).named(newName)));
    return new Table(name, parts, contested, notes);
  }

  /** A copy with a column of text added or replaced. Empty text is missing. */
  public Table withText(String column, List<String> values) {
    if (values.size() != rowCount) {
      throw new IllegalArgumentException(values.size() + " values for " + rowCount + " rows");
    }
    Map<String, Column> parts = new LinkedHashMap<>(columns);
    parts.put(column, textColumn(column, values));
    return new Table(name, List.copyOf(parts.values()), contested, notes);
  }

  /** A new column, whose cells are placed on the lines of this table's rows. */
  Column textColumn(String column, List<String> values) {
    Cells cells = new Cells();
    values.forEach(cells::add);
    int[] rows = IntStream.range(0, values.size()).toArray();
    int[] lines = Arrays.stream(rows).map(this::line).toArray();
    Path file = column(names.get(0)).sheet().file;
    return new Column(column, new Sheet(file, lines, List.of(cells), Sheet.Mark.POINT), 0, rows);
  }

  Map<String, List<String>> contested() {
    return contested;
  }

  Column column(String wanted) {
    Column exact = columns.get(wanted);
    if (exact != null) {
      return exact;
    }
    List<Column> alike = byFoldedName.getOrDefault(Words.foldName(wanted), List.of());
    List<String> meant = contested.getOrDefault(wanted, alike.stream().map(Column::name).toList());
    if (meant.size() > 1) {
      throw MotionqiException.badData(
          name
              + ": several columns with different values are called "
              + CellText.quoted(wanted)
              + ". Name one of "
              + Words.some(meant, 6)
              + ".");
    }
    if (alike.isEmpty()) {
      throw MotionqiException.badData(
          name
              + ": there is no column "
              + CellText.quoted(wanted)
              + (names.size() <= 5 ? ". The columns are " : ". The nearest names are ")
              + Words.some(Words.nearest(wanted, names, 5), 5)
              + ".");
    }
    return alike.get(0);
  }
}
