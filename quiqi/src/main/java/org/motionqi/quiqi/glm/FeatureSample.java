package org.motionqi.quiqi.glm;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.motionqi.quiqi.data.FeatureBlock;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Orthonormal;

/** An even sample of the features, for what is one number for all of them. */
public final class FeatureSample {
  private static final int MOST_FEATURES = 128;
  private static final int MOST_VALUES = 4_000_000;
  private static final int LEAST_FEATURES = 32;

  private FeatureSample() {}

  /** Up to a number of features, ascending. The order of a table's columns does not matter. */
  public static int[] choose(FeatureData data, int most) {
    int all = data.featureCount();
    int count = Math.min(all, most);
    IntStream ranks = IntStream.range(0, count).map(k -> (int) ((2L * k + 1) * all / (2L * count)));
    List<String> names = data.columnNames();
    if (names.isEmpty() || count == all) {
      return ranks.toArray();
    }
    List<Integer> byName =
        IntStream.range(0, all).boxed().sorted(Comparator.comparing(names::get)).toList();
    return ranks.map(byName::get).sorted().toArray();
  }

  /** Up to 128 features, and fewer where scans are very many. */
  public static FeatureData of(FeatureData data) {
    int fitting = Math.max(LEAST_FEATURES, MOST_VALUES / data.scanCount());
    int[] chosen = choose(data, Math.min(MOST_FEATURES, fitting));
    return chosen.length == data.featureCount() ? data : data.selectFeatures(chosen);
  }

  /** A copy of their values. */
  public static FeatureBlock read(FeatureData data) {
    FeatureData sample = of(data);
    int count = sample.featureCount();
    return sample.read(0, count, new double[data.scanCount()][count]);
  }

  /** The residuals of the features that vary, at length 1, as {@code [feature][scan]}. */
  public static double[][] unitResiduals(BlockFit fit) {
    double[][] residuals = fit.residuals();
    return IntStream.range(0, fit.count())
        .filter(fit::varies)
        .mapToObj(
            j -> {
              double[] own = new double[residuals.length];
              for (int i = 0; i < own.length; i++) {
                own[i] = residuals[i][j];
              }
              return Orthonormal.of(new double[][] {own}).q()[0];
            })
        .toArray(double[][]::new);
  }

  /**
   * (D1) of {@code docs/methods/tests.md}: ρ², the mean squared correlation of two features. N
   * features tell as much about the variances as 1 / ρ² independent ones.
   */
  public static double dependence(FeatureData data, WhitenedModel model) {
    return dependence(model.fit(read(data)), data.featureCount());
  }

  /** The same, from the fit of a sample of so many features. */
  static double dependence(BlockFit fit, int features) {
    DMatrixRMaj correlations = correlations(unitResiduals(fit));
    int count = correlations.numRows;
    double meanSquare =
        (Rows.sumOfSquares(correlations.data, count * count) - count) / (count * (count - 1.0));
    double df = fit.residualDf();
    double between = Math.max(0, (df * meanSquare - 1) / (df - 1));
    return count < 2 ? 1 : between + (1 - between) / features;
  }

  /** The inner products of vectors of length 1. */
  public static DMatrixRMaj correlations(double[][] unit) {
    DMatrixRMaj products = new DMatrixRMaj(unit.length, unit.length);
    for (int k = 0; k < unit.length; k++) {
      for (int l = 0; l <= k; l++) {
        products.set(k, l, Orthonormal.dot(unit[k], unit[l]));
        products.set(l, k, products.get(k, l));
      }
    }
    return products;
  }
}
