package org.motionqi.quiqi.glm;

import java.util.ArrayList;
import java.util.List;
import org.bytedeco.openblas.global.openblas_nolapack;

/**
 * The sandwich of many estimators as a matrix product in OpenBLAS. Multiplied out, (R6) of {@code
 * docs/methods/repeated.md} is linear in the products of two residuals of one person.
 */
final class SandwichProduct {
  private static final int LEAST_ESTIMATORS = 6;

  /** With more, multiplying out costs more than OpenBLAS gains. */
  private static final int MOST_PRODUCTS_OF_A_PERSON = 6;

  private static final int PRODUCTS_AT_ONCE = 512;

  private SandwichProduct() {}

  /** Whether it is quicker than summing person by person. */
  static boolean pays(int estimators, Persons persons) {
    long products = 0;
    for (int person = 0; person < persons.count(); person++) {
      products += persons.scans(person).length * (persons.scans(person).length + 1) / 2;
    }
    return estimators >= LEAST_ESTIMATORS
        && products <= (long) MOST_PRODUCTS_OF_A_PERSON * persons.count()
        && OpenBlas.isAvailable();
  }

  /** Sets {@code covariance[s][t]} for t ≤ s, as {@link ClusterSandwich#covariance} defines it. */
  static void fill(
      double[][][] covariance,
      Persons persons,
      double[][] adjusted,
      double[][] residuals,
      int count) {
    List<int[]> twos = new ArrayList<>();
    for (int i = 0; i < residuals.length; i++) {
      for (int other : persons.scans(persons.of(i))) {
        if (other <= i) {
          twos.add(new int[] {i, other});
        }
      }
    }
    int size = adjusted.length;
    int entries = size * (size + 1) / 2;
    int most = Math.min(PRODUCTS_AT_ONCE, twos.size());
    double[] factors = new double[most * entries];
    double[] products = new double[most * count];
    double[] sums = new double[entries * count];
    double[] row = new double[count];
    for (int first = 0; first < twos.size(); first += most) {
      int depth = Math.min(most, twos.size() - first);
      for (int k = 0, at = 0; k < depth; k++) {
        int i = twos.get(first + k)[0];
        int j = twos.get(first + k)[1];
        Rows.product(row, residuals[i], residuals[j], count);
        System.arraycopy(row, 0, products, k * count, count);
        for (int s = 0; s < size; s++) {
          double own = adjusted[s][i];
          double mirrored = i == j ? 0 : adjusted[s][j];
          for (int t = 0; t <= s; t++) {
            factors[at++] = own * adjusted[t][j] + mirrored * adjusted[t][i];
          }
        }
      }
      openblas_nolapack.cblas_dgemm(
          openblas_nolapack.CblasRowMajor,
          openblas_nolapack.CblasTrans,
          openblas_nolapack.CblasNoTrans,
          entries,
          count,
          depth,
          1,
          factors,
          entries,
          products,
          count,
          1,
          sums,
          count);
    }
    for (int s = 0, at = 0; s < size; s++) {
      for (int t = 0; t <= s; t++, at += count) {
        System.arraycopy(sums, at, covariance[s][t], 0, count);
      }
    }
  }
}
