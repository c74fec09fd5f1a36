package org.motionqi.datasets;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.text.Numerals;
import org.motionqi.datasets.text.Words;

/**
 * What the user says about values that could mean two things.
 *
 * @param missing codes for no answer, each as {@code 999} or {@code COLUMN=777,999}
 * @param asIs the columns whose values are all as they are meant
 * @param merged levels that are one, each as {@code COLUMN=KEPT,OTHER}
 */
public record Declarations(List<String> missing, List<String> asIs, List<String> merged) {
  public static final Declarations NONE = new Declarations(List.of(), List.of(), List.of());

  /** Refuses what is not in the form that the option takes. */
  public Declarations {
    for (String text : merged) {
      if (column(text).isEmpty() || values(text).size() < 2) {
        throw MotionqiException.usage(
            "--merge-levels is '"
                + text
                + "'. Give a column, the spelling to keep and the others, as in sex=M,Male.");
      }
    }
  }

  /** The columns that are named, which a table must have. */
  public Stream<String> columns() {
    return Stream.concat(
            Stream.concat(missing.stream(), merged.stream()).map(Declarations::column),
            asIs.stream())
        .filter(name -> !name.isEmpty());
  }

  public boolean isAsIs(String column) {
    return asIs.stream().anyMatch(name -> same(name, column));
  }

  /** The codes that were given with a column's name or, for the empty name, with none. */
  public List<String> codes(String column) {
    return missing.stream()
        .filter(text -> same(column(text), column))
        .flatMap(text -> values(text).stream())
        .toList();
  }

  /**
   * The codes that hold for a column: its own, and those for all unless it is to be taken as it is.
   */
  List<String> allCodes(String column) {
    return Stream.concat(
            codes(column).stream(), isAsIs(column) ? Stream.empty() : codes("").stream())
        .toList();
  }

  boolean isMissing(String column, String text) {
    return isAmong(text, allCodes(column));
  }

  static boolean isAmong(String text, List<String> codes) {
    for (String code : codes) {
      if (code.equalsIgnoreCase(text)
          || Numerals.plain(code) == Numerals.plain(text.replace(',', '.'))) {
        return true;
      }
    }
    return false;
  }

  /** A table in which the levels that are one are spelled alike. */
  public Table merge(Table table) {
    Table result = table;
    for (String text : merged) {
      if (result.has(column(text))) {
        String name = result.columnName(column(text));
        List<String> levels = values(text);
        result =
            result.withText(
                name,
                result.categories(name).stream()
                    .map(level -> Objects.requireNonNullElse(level, ""))
                    .map(
                        level ->
                            levels.stream().anyMatch(level::equalsIgnoreCase)
                                ? levels.get(0)
                                : level)
                    .toList());
      }
    }
    return result;
  }

  private static boolean same(String name, String other) {
    return Words.foldName(name).equals(Words.foldName(other));
  }

  private static String column(String text) {
    return text.substring(0, Math.max(0, text.indexOf('='))).strip();
  }

  private static List<String> values(String text) {
    return Stream.of(text.substring(text.indexOf('=') + 1).split(",", -1))
        .map(String::strip)
        .filter(value -> !value.isEmpty())
        .toList();
  }
}
