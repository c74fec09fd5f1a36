package org.motionqi.datasets.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Plural;
import org.motionqi.datasets.text.CellText;
import org.motionqi.datasets.text.Numerals;

/** Chosen rows of one column of a file. Columns of one file share their array of rows. */
public record Column(String name, Sheet sheet, int index, int[] rows) {
  public Column named(String newName) {
    return new Column(newName, sheet, index, rows);
  }

  public @Nullable String text(int row) {
    String text = sheet.cell(rows[row], index);
    return text.isEmpty() ? null : text;
  }

  /** As {@link #text}, but words and codes that stand for a missing number are missing too. */
  public @Nullable String value(int row) {
    String text = text(row);
    Sheet.Profile profile = sheet.profile(index);
    if (text == null || profile.firstText() >= 0 || profile.numbers() == 0) {
      return text;
    }
    double number = number(text, Sheet.Mark.POINT);
    return Double.isNaN(number) || profile.isMissingCode(number) ? null : text;
  }

  public boolean isNumeric() {
    return sheet.profile(index).numeric();
  }

  public String where(int row) {
    return sheet.file(rows[row]) + ", line " + sheet.line(rows[row]);
  }

  public double[] numbers() {
    return numbers(text -> false);
  }

  /** The numbers, with NaN also for the cells that are declared missing. */
  public double[] numbers(Predicate<String> missing) {
    Sheet.Profile profile = sheet.profile(index);
    Sheet.Mark mark = sheet.mark(index);
    double[] values = new double[rows.length];
    for (int i = 0; i < values.length; i++) {
      String cell = sheet.cell(rows[i], index);
      String text = missing.test(cell) ? "" : cell;
      double value = number(text, mark);
      if (Double.isNaN(value) && !text.isEmpty() && !CellText.isMissingAmongNumbers(text)) {
        throw fault(rows[i], "which is not a number. Correct it, or write n/a if it is missing.");
      }
      values[i] = profile.isMissingCode(value) ? Double.NaN : value;
    }
    if (mark == Sheet.Mark.UNDECIDED) {
      throw fault(
          profile.firstDoubtful(),
          "which could be a decimal or have its thousands set apart. Save the table with decimal"
              + " points and no thousands separators.");
    }
    return values;
  }

  /** What was taken as missing though it could be a value. */
  public List<String> notes() {
    Map<String, Integer> missing = new TreeMap<>();

    Sheet.Profile profile = sheet.profile(index);
    Sheet.Mark mark = sheet.mark(index);
    for (int row = 0; row < rows.length && profile.numbers() > 0; row++) {
      String text = text(row);
      double value = text == null ? Double.NaN : number(text, mark);
      if (text != null && (profile.isMissingCode(value) || CellText.isMissingAmongNumbers(text))) {
        missing.merge(text, 1, Integer::sum);
      } else if (text != null && Double.isNaN(value)) {
        return List.of();
      }
    }
    String place = " in column " + CellText.quoted(name);
    List<String> notes = new ArrayList<>();
    missing.forEach(
        (text, count) ->
            notes.add(
                sheet.file
                    + ": "
                    + CellText.quoted(text)
                    + place
                    + " was taken to mean missing, in "
                    + Plural.count(count, "row")
                    + "."));
    return notes;
  }

  private static double number(String text, Sheet.Mark mark) {
    boolean comma = mark == Sheet.Mark.COMMA;
    double value = Numerals.parse(text, comma);
    return Double.isNaN(value) ? Numerals.parse(text, !comma) : value;
  }

  public MotionqiException fault(int sheetRow, String causeAndRemedy) {
    return MotionqiException.badData(
        sheet.file(sheetRow),
        "line "
            + sheet.line(sheetRow)
            + " has "
            + CellText.quoted(sheet.cell(sheetRow, index))
            + " in column "
            + CellText.quoted(name)
            + ", "
            + causeAndRemedy);
  }

  /** Whether this column has every value that the other has. */
  public boolean covers(Column other) {
    boolean numeric = isNumeric() && other.isNumeric();
    for (int row = 0; row < rows.length; row++) {
      String ours = value(row);
      String theirs = other.value(row);
      if (theirs != null && (ours == null || !same(ours, theirs, numeric))) {
        return false;
      }
    }
    return true;
  }

  private static boolean same(String a, String b, boolean numeric) {
    return a.equalsIgnoreCase(b)
        || (numeric && Numerals.plain(a.replace(',', '.')) == Numerals.plain(b.replace(',', '.')));
  }
}
