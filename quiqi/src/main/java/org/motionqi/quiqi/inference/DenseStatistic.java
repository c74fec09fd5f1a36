package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/** The sandwich statistic of any contrast, from the whole of Σ. */
final class DenseStatistic extends SandwichStatistic {
  /** Finds Σ. */
  interface Covariance {
    /** As {@link DrawStatistic#prepare}. */
    void prepare(float[][] residuals, int count);

    /** Sets the entries of a run's Σ for each s and t ≤ s in turn, given z. */
    void compute(
        ObjIntConsumer<float[]> products, int firstDraw, int length, float[][] z, float[][] into);
  }

  private final int rank;
  private final double[] cubes;
  private final Covariance covariance;
  private final QuadraticForms forms;
  private final float[] term = new float[RUN];
  private final float[] factor = new float[RUN];

  /**
   * @param cubes from {@link #cubes}
   */
  DenseStatistic(Form form, double[] cubes, Covariance covariance) {
    super(form, form.rank());
    rank = form.rank();
    this.cubes = cubes;
    this.covariance = covariance;
    forms = new QuadraticForms(rank);
  }

  /** The coefficients of Σᵢ (T z)ᵢ³ as a polynomial in z, for each s, t ≤ s and k ≤ t in turn. */
  static double[] cubes(double[][] tested) {
    int rank = tested.length;
    double[] cubes = new double[rank * (rank + 1) * (rank + 2) / 6];
    for (int s = 0, at = 0; s < rank; s++) {
      for (int t = 0; t <= s; t++) {
        for (int k = 0; k <= t; k++, at++) {
          int orders = s == k ? 1 : s == t || t == k ? 3 : 6;
          for (int i = 0; i < tested[s].length; i++) {
            cubes[at] += orders * tested[s][i] * tested[t][i] * tested[k][i];
          }
        }
      }
    }
    return cubes;
  }

  @Override
  public void prepare(float[][] residuals, int count) {
    super.prepare(residuals, count);
    covariance.prepare(residuals, count);
  }

  @Override
  void fit(ObjIntConsumer<float[]> products, int firstDraw, int length) {
    for (int k = 0; k < rank; k++) {
      products.accept(z[k], k);
    }
    covariance.compute(products, firstDraw, length, z, forms.matrix);
  }

  @Override
  float[] variance(int k) {
    return forms.entry(k, k);
  }

  @Override
  void wald(float[] wald, int length) {
    for (int k = 0; k < rank; k++) {
      System.arraycopy(z[k], 0, forms.vector[k], 0, length);
    }
    forms.solve(wald, length);
  }

  @Override
  void lean(float[] lean, float[] estimate, int length) {
    if (rank == 1) {
      Floats.scale(lean, (float) cubes[0], estimate, length);
      return;
    }
    Arrays.fill(lean, 0);
    for (int s = 0, at = 0; s < rank; s++) {
      for (int t = 0; t <= s; t++) {
        Floats.product(factor, z[s], z[t], length);
        for (int k = 0; k <= t; k++) {
          Floats.scale(term, (float) cubes[at++], z[k], length);
          Floats.addProduct(lean, factor, term, length);
        }
      }
    }
    divideBySquares(lean, estimate, length);
  }
}
