package org.motionqi.quiqi.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.ejml.data.DMatrixRMaj;
import org.motionqi.quiqi.glm.ClusterSandwich;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.glm.Rows;

/**
 * The sandwich of each draw by (P2) of {@code docs/methods/resampling.md}. Given z it is linear in
 * the shuffled residuals and in their squares, so all draws are one matrix product. That takes
 * about r³ / 2 directions for r tested ones.
 */
final class ExpandedSandwich {
  private final Shuffles shuffles;
  private final ClusterSandwich sandwich;
  private final double[][] tested;
  private final double[][] adjusted;
  private final int rank;
  private final int pairs;

  /**
   * @param sandwich of the model whose columns are the tested directions
   */
  ExpandedSandwich(double[][] tested, ClusterSandwich sandwich, Shuffles shuffles) {
    this.shuffles = shuffles;
    this.sandwich = sandwich;
    this.tested = tested;
    adjusted = Arrays.stream(tested).map(sandwich::adjust).toArray(double[][]::new);
    rank = tested.length;
    pairs = rank * (rank + 1) / 2;
  }

  /** How many of the {@link #directions} multiply the residuals, and not their squares. */
  int linear() {
    return (pairs + 1) * rank;
  }

  /** The tested directions, then m, and then what gives D if the scans are shuffled. */
  double[][] directions() {
    List<double[]> all = new ArrayList<>(Arrays.asList(tested));
    addCorrections(all);
    for (int s = 0; s < rank && shuffles.permutes(); s++) {
      for (int t = 0; t <= s; t++) {
        double[] product = new double[shuffles.scans()];
        Rows.product(product, adjusted[s], adjusted[t], product.length);
        all.add(product);
      }
    }
    return all.toArray(double[][]::new);
  }

  /** What turns their products into Σ, for one thread. */
  DenseStatistic.Covariance covariance() {
    return new Sums();
  }

  /** m for each pair t ≤ s, and within that for each tested direction. */
  private void addCorrections(List<double[]> directions) {
    double[][][] h =
        Arrays.stream(adjusted).map(a -> sandwich.leverages(a, tested)).toArray(double[][][]::new);
    Persons persons = sandwich.persons();
    for (int s = 0; s < rank; s++) {
      for (int t = 0; t <= s; t++) {
        DMatrixRMaj outer = ClusterSandwich.outer(h[s], h[t]);
        for (int k = 0; k < rank; k++) {
          double[] m = new double[shuffles.scans()];
          for (int i = 0; i < m.length; i++) {
            m[i] =
                h[s][k][persons.of(i)] * adjusted[t][i] + h[t][k][persons.of(i)] * adjusted[s][i];
          }
          for (int l = 0; l < rank; l++) {
            Rows.addMultiple(m, -outer.get(k, l), tested[l], m.length);
          }
          directions.add(m);
        }
      }
    }
  }

  private final class Sums implements DenseStatistic.Covariance {
    private final float[] along = new float[DrawStatistic.RUN];

    /** D of (P2), which flipping a person's signs does not change. */
    private final float[][] unshuffled =
        new float[shuffles.permutes() ? 0 : pairs][DrawStatistic.RUN];

    private final float[][] scores = new float[rank][DrawStatistic.RUN];

    @Override
    public void prepare(float[][] residuals, int count) {
      if (shuffles.permutes()) {
        return;
      }
      Arrays.stream(unshuffled).forEach(row -> Arrays.fill(row, 0));
      for (int person = 0; person < sandwich.persons().count(); person++) {
        for (int s = 0, pair = 0; s < rank; s++) {
          Arrays.fill(scores[s], 0, count, 0);
          for (int scan : sandwich.persons().scans(person)) {
            Floats.addMultiple(scores[s], (float) adjusted[s][scan], residuals[scan], count);
          }
          for (int t = 0; t <= s; t++, pair++) {
            Floats.addProduct(unshuffled[pair], scores[s], scores[t], count);
          }
        }
      }
      Arrays.stream(unshuffled).forEach(row -> Floats.repeat(row, count));
    }

    @Override
    public void compute(
        ObjIntConsumer<float[]> products, int firstDraw, int length, float[][] z, float[][] into) {
      for (int pair = 0; pair < pairs; pair++) {
        if (shuffles.permutes()) {
          products.accept(into[pair], linear() + pair);
        } else {
          System.arraycopy(unshuffled[pair], 0, into[pair], 0, length);
        }
        for (int k = 0; k < rank; k++) {
          products.accept(along, (pair + 1) * rank + k);
          Floats.subtractProduct(into[pair], z[k], along, length);
        }
      }
    }
  }
}
