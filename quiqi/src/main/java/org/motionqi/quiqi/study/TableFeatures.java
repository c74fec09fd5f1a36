package org.motionqi.quiqi.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.ColumnValues;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.study.checks.CopiedRows;
import org.motionqi.quiqi.study.checks.MixedUnits;
import org.motionqi.quiqi.study.checks.Remarks;
import org.motionqi.quiqi.study.tables.Hemispheres;

/**
 * The features of table data. All features share one set of scans, so a gap costs either its row or
 * its column: a feature goes if it is missing for several scans and over a tenth of them, and
 * otherwise the scan goes.
 */
final class TableFeatures {
  private static final double MOST_MISSING = 0.1;

  /** A feature is nearly constant if at most this share of the scans differ from the rest. */
  private static final double FEW_DIFFER = 0.1;

  /** A 0 is suspect where the other values lie this many standard deviations above it. */
  private static final double SUSPECT_DISTANCE = 5;

  private final Map<String, double[]> columns = new LinkedHashMap<>();
  private final Map<String, boolean[]> zeroThickness = new LinkedHashMap<>();
  private final List<LeftOut> leftOut = new ArrayList<>();
  private final StudyFiles files;
  private final Remarks remarks;

  /** Reads the columns, and strikes the rows with gaps from the roster. */
  TableFeatures(
      ColumnValues table, List<String> names, StudyFiles files, Roster roster, Remarks remarks) {
    this.files = files;
    this.remarks = remarks;
    int[] candidates = roster.kept();
    for (String name : names) {
      double[] values = table.feature(name);
      if (!files.keepZeros && name.toLowerCase(Locale.ROOT).contains("thick")) {
        markZeros(name, values);
      }
      columns.put(name, values);
    }
    if (candidates.length == 0) {
      return;
    }
    leaveOutNearlyConstant(candidates);
    leaveOutColumns(candidates, candidates.length - 1);
    leaveOutRows(roster, columns.size() / 2);
    leaveOutColumns(roster.kept(), Math.max(1, (int) (MOST_MISSING * roster.kept().length)));
    leaveOutRows(roster, 0);
    if (zeroThickness.keySet().stream().anyMatch(columns::containsKey)) {
      remarks.warn(
          "A thickness of 0 is how FreeSurfer writes a region that it could not measure, and is"
              + " taken as missing. Add --keep-zeros if it is a measurement.");
    }
  }

  List<LeftOut> leftOut() {
    return leftOut;
  }

  /** Warns of mixed units, and of rows that are copies of others. */
  void check(int[] rows, List<String> ids, Collection<double[]> covariates) {
    MixedUnits.warn(columns, rows, ids, remarks);
    CopiedRows.warn(columns.values(), covariates, rows, ids, remarks);
  }

  /** The values of the given rows. The columns are given up as they are copied. */
  FeatureData data(int[] rows) {
    if (columns.isEmpty()) {
      throw MotionqiException.badData(
          "Every feature has too many missing values: "
              + Remarks.some(leftOut.stream().map(f -> f.name() + " (" + f.reason() + ")").toList())
              + ". Remove the incomplete rows, or choose other features.");
    }
    warnOfZeros(rows);
    Map<String, double[]> kept =
        files.averageHemispheres ? Hemispheres.average(columns, remarks) : columns;
    double[][] byFeature = kept.values().toArray(double[][]::new);
    double[][] values = new double[rows.length][byFeature.length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < byFeature.length; j++) {
        values[i][j] = byFeature[j][rows[i]];
      }
    }
    FeatureData data = FeatureData.ofColumns(List.copyOf(kept.keySet()), values);
    columns.clear();
    return data;
  }

  /** Zeros in a column that also has negative values are differences or scores, and stay. */
  private void markZeros(String name, double[] values) {
    if (Arrays.stream(values).anyMatch(v -> v < 0)
        || Arrays.stream(values).noneMatch(v -> v == 0)) {
      return;
    }
    boolean[] zero = new boolean[values.length];
    for (int row = 0; row < values.length; row++) {
      zero[row] = values[row] == 0;
      values[row] = zero[row] ? Double.NaN : values[row];
    }
    zeroThickness.put(name, zero);
  }

  private static int gaps(double[] values, int[] rows) {
    int gaps = 0;
    for (int row : rows) {
      gaps += Double.isNaN(values[row]) ? 1 : 0;
    }
    return gaps;
  }

  /**
   * A structure that nearly everyone lacks, such as the fifth ventricle, says nothing about noise,
   * and its test would rest on a few people. If most features are so, as lesion counts are, they
   * stay.
   */
  private void leaveOutNearlyConstant(int[] rows) {
    Map<String, String> reasons = new LinkedHashMap<>();
    columns.forEach(
        (name, values) -> {
          double usual = majority(values, rows);
          long same = IntStream.of(rows).filter(row -> values[row] == usual).count();
          int known = rows.length - gaps(values, rows);
          if (same < known
              && known - same <= FEW_DIFFER * known
              && !files.features.contains(name)) {
            reasons.put(name, Covariates.label(usual) + " in " + same + " of " + known + " scans");
          }
        });
    if (2 * reasons.size() < columns.size()) {
      reasons.forEach((name, reason) -> leftOut.add(new LeftOut(name, reason)));
      columns.keySet().removeAll(reasons.keySet());
    }
  }

  /** The value that most rows have, if there is one, by Boyer and Moore's vote. */
  private static double majority(double[] values, int[] rows) {
    double leader = 0;
    int lead = 0;
    for (int row : rows) {
      if (Double.isFinite(values[row])) {
        leader = lead == 0 ? values[row] : leader;
        lead += values[row] == leader ? 1 : -1;
      }
    }
    return leader;
  }

  /** A lone feature is the whole analysis, so it stays and its incomplete rows go. */
  private void leaveOutColumns(int[] rows, int mostGaps) {
    if (columns.size() == 1) {
      return;
    }
    for (String name : List.copyOf(columns.keySet())) {
      int gaps = gaps(columns.getOrDefault(name, new double[0]), rows);
      if (gaps > mostGaps) {
        String what = zeroThickness.containsKey(name) ? "0 or missing" : "missing";
        leftOut.add(new LeftOut(name, what + " for " + gaps + " of " + rows.length + " scans"));
        columns.remove(name);
      }
    }
  }

  private void leaveOutRows(Roster roster, int mostGaps) {
    int[] rows = roster.kept();
    Map<Integer, List<String>> gapsByRow = new LinkedHashMap<>();
    columns.forEach(
        (name, values) -> {
          boolean[] zero = zeroThickness.get(name);
          for (int row : rows) {
            if (Double.isNaN(values[row])) {
              gapsByRow
                  .computeIfAbsent(row, key -> new ArrayList<>())
                  .add(name + (zero != null && zero[row] ? " is 0" : " is missing"));
            }
          }
        });
    gapsByRow.forEach(
        (row, gaps) -> {
          if (gaps.size() > mostGaps) {
            roster.leaveOut(row, Remarks.some(gaps));
          }
        });
  }

  private void warnOfZeros(int[] rows) {
    List<String> suspect = new ArrayList<>();
    columns.forEach(
        (name, values) -> {
          if (!files.keepZeros && IntStream.of(rows).anyMatch(row -> values[row] == 0)) {
            double[] others =
                IntStream.of(rows).mapToDouble(row -> values[row]).filter(v -> v != 0).toArray();
            double mean = Arrays.stream(others).average().orElse(0);
            double variance =
                Arrays.stream(others).map(v -> (v - mean) * (v - mean)).average().orElse(0);
            if (variance > 0 && mean > SUSPECT_DISTANCE * Math.sqrt(variance)) {
              suspect.add(name);
            }
          }
        });
    if (!suspect.isEmpty()) {
      remarks.warn(
          "Values of 0 lie far from all others in "
              + Remarks.some(suspect)
              + ", and are analysed as"
              + " they are. If they mean that nothing was measured, write n/a instead.");
    }
  }
}
