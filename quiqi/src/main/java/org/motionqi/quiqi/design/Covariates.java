package org.motionqi.quiqi.design;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.motionqi.core.MotionqiException;

/** What is known of each scan: named columns of numbers or of categories, with nothing missing. */
public final class Covariates {
  private final int scanCount;
  private final Map<String, double[]> numbers;
  private final Map<String, List<String>> categories;

  private Covariates(
      int scanCount, Map<String, double[]> numbers, Map<String, List<String>> categories) {
    this.scanCount = scanCount;
    this.numbers = numbers;
    this.categories = categories;
  }

  /** No columns yet. */
  public static Covariates of(int scanCount) {
    return new Covariates(scanCount, Map.of(), Map.of());
  }

  /** A copy with a numeric column added or replaced. */
  public Covariates withNumbers(String name, double[] values) {
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      throw MotionqiException.badData(
          "Column '" + name + "' has values that are not finite. Leave those scans out.");
    }
    Covariates copy = without(name, values.length);
    copy.numbers.put(name, values.clone());
    return copy;
  }

  /** A copy with a categorical column added or replaced. */
  public Covariates withCategories(String name, List<String> values) {
    Covariates copy = without(name, values.size());
    copy.categories.put(name, List.copyOf(values));
    return copy;
  }

  /** Some scans, in the order given. */
  public Covariates selectScans(int[] scans) {
    Covariates out = new Covariates(scans.length, new LinkedHashMap<>(), new LinkedHashMap<>());
    numbers.forEach(
        (name, all) ->
            out.numbers.put(name, Arrays.stream(scans).mapToDouble(i -> all[i]).toArray()));
    categories.forEach(
        (name, all) -> out.categories.put(name, Arrays.stream(scans).mapToObj(all::get).toList()));
    return out;
  }

  public int scanCount() {
    return scanCount;
  }

  /** Whether there is such a column. */
  public boolean has(String name) {
    return numbers.containsKey(name) || isCategorical(name);
  }

  /** Whether the column exists and holds categories. */
  public boolean isCategorical(String name) {
    return categories.containsKey(name);
  }

  /** A copy of a numeric column. */
  public double[] numbers(String name) {
    double[] values = numbers.get(name);
    if (values == null) {
      throw isCategorical(name)
          ? MotionqiException.badData(
              "Column '" + name + "' holds categories, but numbers are needed. Choose another.")
          : unknown(name);
    }
    return values.clone();
  }

  /** A column as categories; numbers become their shortest decimal text. */
  public List<String> categories(String name) {
    List<String> values = categories.get(name);
    return values != null
        ? values
        : Arrays.stream(numbers(name)).mapToObj(Covariates::label).toList();
  }

  /** A number as the name of a category: {@code 3}, not {@code 3.0}. */
  public static String label(double value) {
    return java.math.BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  private MotionqiException unknown(String name) {
    var known = new java.util.TreeSet<>(numbers.keySet());
    known.addAll(categories.keySet());
    return MotionqiException.badData(
        "There is no column '" + name + "'. Choose from: " + String.join(", ", known) + ".");
  }

  private Covariates without(String name, int length) {
    if (length != scanCount) {
      throw new IllegalArgumentException(length + " values of " + name + " for " + scanCount);
    }
    var copy =
        new Covariates(scanCount, new LinkedHashMap<>(numbers), new LinkedHashMap<>(categories));
    copy.numbers.remove(name);
    copy.categories.remove(name);
    return copy;
  }
}
