package org.motionqi.quiqi.design;

import java.util.List;

/**
 * A named hypothesis C β = 0. One row gives a t test and several give an F test.
 *
 * @param name safe as part of a file name
 * @param expression what is tested, with whole terms spelt out where that fixes the sign
 * @param rows C, as {@code rows[row][design column]}; they are linearly independent
 * @param variables the table columns that the contrast involves
 */
public record Contrast(String name, String expression, double[][] rows, List<String> variables) {
  /**
   * Parses {@code NAME=ROW, ROW, ...}. A row is a weighted sum such as {@code diagnosis[ASD] -
   * diagnosis[control]} or {@code 10 * age}, or a whole term such as {@code site}, which stands for
   * each later level less the first. Weights on the levels of a category must sum to zero, or to
   * the weight on the term without it, as in {@code age + age:sex[F]}. A row with a spline stands
   * for one row for each of its columns.
   */
  public static Contrast parse(String text, Design design) {
    return new ContrastParser(text, design).parse();
  }

  /** The number of rows: the numerator degrees of freedom. */
  public int rank() {
    return rows.length;
  }

  /** Whether the statistic is t rather than F. */
  public boolean isT() {
    return rows.length == 1;
  }
}
