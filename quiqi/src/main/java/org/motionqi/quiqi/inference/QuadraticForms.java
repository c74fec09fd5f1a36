package org.motionqi.quiqi.inference;

import java.util.Arrays;

/** The form bᵀ A⁻¹ b of a small symmetric matrix, by elimination, for a whole run side by side. */
final class QuadraticForms {
  final float[][] vector;

  /** The entries of A, for each s and t ≤ s in turn. */
  final float[][] matrix;

  private final float[] inverse = new float[DrawStatistic.RUN];
  private final float[] factor = new float[DrawStatistic.RUN];

  QuadraticForms(int size) {
    vector = new float[size][DrawStatistic.RUN];
    matrix = new float[size * (size + 1) / 2][DrawStatistic.RUN];
  }

  /** An entry of A with t ≤ s. */
  float[] entry(int s, int t) {
    return matrix[s * (s + 1) / 2 + t];
  }

  /** Sets the forms, and uses A and b up. */
  void solve(float[] forms, int length) {
    Arrays.fill(forms, 0);
    for (int k = 0; k < vector.length; k++) {
      SandwichStatistic.invert(inverse, entry(k, k), length);
      Floats.product(factor, vector[k], inverse, length);
      Floats.addProduct(forms, factor, vector[k], length);
      for (int s = k + 1; s < vector.length; s++) {
        Floats.product(factor, entry(s, k), inverse, length);
        Floats.subtractProduct(vector[s], factor, vector[k], length);
        for (int t = k + 1; t <= s; t++) {
          Floats.subtractProduct(entry(s, t), factor, entry(t, k), length);
        }
      }
    }
  }
}
