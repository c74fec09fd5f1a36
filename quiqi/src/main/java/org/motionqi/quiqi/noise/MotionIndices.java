package org.motionqi.quiqi.noise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.quiqi.design.Factor;

/** What may predict a scan's variance: motion degradation indices (MDIs), and a variance group. */
public final class MotionIndices {
  private final int scanCount;
  private final List<String> names;
  private final List<String> columns;
  private final List<double[]> values;
  private final @Nullable Factor groups;

  private MotionIndices(
      int scanCount,
      List<String> names,
      List<String> columns,
      List<double[]> values,
      @Nullable Factor groups) {
    this.scanCount = scanCount;
    this.names = List.copyOf(names);
    this.columns = List.copyOf(columns);
    this.values = List.copyOf(values);
    this.groups = groups;
  }

  /** No index and no groups. */
  public static MotionIndices none(int scanCount) {
    return new MotionIndices(scanCount, List.of(), List.of(), List.of(), null);
  }

  /** One index. */
  public static MotionIndices of(String name, double[] values) {
    return none(values.length).and(name, values);
  }

  /** A copy with a further index, which must be finite, not negative and not constant. */
  public MotionIndices and(String name, double[] index) {
    return and(name, name, index);
  }

  /**
   * As {@link #and(String, double[])}, for an index such as {@code -euler} that is made from a
   * column.
   */
  public MotionIndices and(String name, String column, double[] index) {
    if (index.length != scanCount) {
      throw new IllegalArgumentException(index.length + " values of " + name + " for " + scanCount);
    }
    var range = Arrays.stream(index).summaryStatistics();
    if (!(range.getMin() >= 0 && Double.isFinite(range.getMax()))) {
      throw MotionqiException.badData(
          "The MDI '" + name + "' has negative or infinite values. Give it on its original scale.");
    }
    if (range.getMax() - range.getMin() <= 1e-12 * range.getMax()) {
      throw MotionqiException.badData(
          "The MDI '"
              + name
              + "' is constant, so it cannot tell good scans from bad. Choose"
              + " another column, or use --ols.");
    }
    List<String> moreNames = new ArrayList<>(names);
    List<double[]> moreValues = new ArrayList<>(values);
    List<String> moreColumns = new ArrayList<>(columns);
    moreNames.add(name);
    moreColumns.add(column);
    moreValues.add(index.clone());
    return new MotionIndices(scanCount, moreNames, moreColumns, moreValues, groups);
  }

  /** A copy in which each group has hyperparameters of its own. */
  public MotionIndices groupedBy(String name, List<String> groupOfScan) {
    if (groupOfScan.size() != scanCount) {
      throw new IllegalArgumentException(
          groupOfScan.size() + " groups for " + scanCount + " scans");
    }
    return new MotionIndices(scanCount, names, columns, values, Factor.of(name, groupOfScan));
  }

  /** A copy with one of the indices alone, and the same groups. */
  public MotionIndices only(int index) {
    return new MotionIndices(
        scanCount,
        List.of(names.get(index)),
        List.of(columns.get(index)),
        List.of(values.get(index)),
        groups);
  }

  /** A copy without variance groups. */
  public MotionIndices ungrouped() {
    return new MotionIndices(scanCount, names, columns, values, null);
  }

  /** Some scans, in the order given. */
  public MotionIndices selectScans(int[] scans) {
    List<double[]> kept =
        values.stream()
            .map(all -> Arrays.stream(scans).mapToDouble(i -> all[i]).toArray())
            .toList();
    MotionIndices selected = new MotionIndices(scans.length, names, columns, kept, null);
    Factor factor = groups;
    return factor == null
        ? selected
        : selected.groupedBy(
            factor.name(),
            Arrays.stream(scans)
                .mapToObj(i -> factor.levels().get(factor.levelOfScan()[i]))
                .toList());
  }

  public int scanCount() {
    return scanCount;
  }

  public List<String> names() {
    return names;
  }

  /** The table's column behind an index: {@code euler} for {@code -euler}. */
  public String column(int index) {
    return columns.get(index);
  }

  /** A copy of an index, in the user's units. */
  public double[] values(int index) {
    return values.get(index).clone();
  }

  public Optional<Factor> groups() {
    return Optional.ofNullable(groups);
  }

  /** For each scan, the mean of its indices, each first divided by its mean over the scans. */
  public double[] severity() {
    double[] severity = new double[scanCount];
    for (double[] index : values) {
      double scale = mean(index) * values.size();
      Arrays.setAll(severity, i -> severity[i] + index[i] / scale);
    }
    return severity;
  }

  /**
   * Powers 1 to {@code highest} of each index after centring and scaling, as {@code
   * [column][scan]}.
   */
  public double[][] polynomial(int highest) {
    List<double[]> powers = new ArrayList<>();
    for (double[] index : values) {
      double mean = mean(index);
      IntStream.rangeClosed(1, highest)
          .forEach(
              k -> powers.add(Arrays.stream(index).map(m -> Math.pow(m / mean - 1, k)).toArray()));
    }
    return powers.toArray(double[][]::new);
  }

  static double mean(double[] values) {
    return Arrays.stream(values).average().orElse(Double.NaN);
  }
}
