package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.motionqi.quiqi.glm.ClusterSandwich;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.inference.Shuffles.Shuffle;

/**
 * The sandwich F of {@link Strata}, by (P5) of {@code docs/methods/resampling.md}. It reads each
 * residual twice, however many levels there are.
 */
final class StrataStatistic extends SandwichStatistic {
  /** No variance is under this share of the mean, so that single precision holds W. */
  private static final float LEAST_VARIANCE = 1e-4f;

  private final Strata strata;
  private final Persons persons;
  private final Shuffles shuffles;
  private final List<DenseStatistic.Covariance> shared;

  /** Each scan's entry in its level's direction u, and in ã. */
  private final double[] direction;

  private final double[] adjusted;

  /** h = uᵀ ã of each person, and Σ u³ of each level. */
  private final double[] leverage;

  private final double[] cubes;
  private final float[][] variances;
  private final QuadraticForms untested;
  private final float[] mean = new float[RUN];
  private final float[] sum = new float[RUN];
  private final float[] scratch = new float[RUN];
  private float[][] residuals = new float[0][];
  private int count;

  /**
   * @param sandwich of the model whose columns are the levels' directions
   * @param shared of each shared direction; their directions take turns in the product
   */
  StrataStatistic(
      Form form,
      Strata strata,
      ClusterSandwich sandwich,
      List<ExpandedSandwich> shared,
      Shuffles shuffles) {
    super(form, strata.levels().length + shared.size());
    this.strata = strata;
    this.shuffles = shuffles;
    this.shared = shared.stream().map(ExpandedSandwich::covariance).toList();
    persons = sandwich.persons();
    double[][] levels = strata.levels();
    direction = new double[shuffles.scans()];
    Arrays.setAll(direction, i -> Arrays.stream(levels).mapToDouble(u -> u[i]).sum());
    adjusted = sandwich.adjust(direction);
    leverage = sandwich.leverages(adjusted, new double[][] {direction})[0];
    cubes =
        Arrays.stream(levels)
            .mapToDouble(u -> DenseStatistic.cubes(new double[][] {u})[0])
            .toArray();
    variances = new float[z.length][RUN];
    untested = new QuadraticForms(strata.untested().length);
  }

  @Override
  public void prepare(float[][] block, int features) {
    super.prepare(block, features);
    shared.forEach(covariance -> covariance.prepare(block, features));
    residuals = block;
    count = features;
  }

  @Override
  void fit(ObjIntConsumer<float[]> products, int firstDraw, int length) {
    int levels = strata.levels().length;
    for (int d = 0; d < length / count; d++) {
      Shuffle from = shuffles.get(firstDraw + d).inverse();
      for (int level = 0; level < levels; level++) {
        fitLevel(strata.members()[level], from);
        System.arraycopy(mean, 0, z[level], d * count, count);
        System.arraycopy(sum, 0, variances[level], d * count, count);
      }
    }
    for (int k = levels; k < z.length; k++) {
      int turn = k - levels;
      ObjIntConsumer<float[]> own = (into, n) -> products.accept(into, n * shared.size() + turn);
      own.accept(z[k], 0);
      shared
          .get(turn)
          .compute(own, firstDraw, length, new float[][] {z[k]}, new float[][] {variances[k]});
    }
    for (double[] column : strata.untested()) {
      Arrays.fill(mean, 0);
      for (int k = 0; k < z.length; k++) {
        Floats.addMultiple(mean, (float) column[k], z[k], length);
      }
      for (int k = 0; k < z.length; k++) {
        Floats.addMultiple(z[k], (float) -column[k], mean, length);
      }
    }
  }

  /** Leaves a level's estimate in {@link #mean}, and its variance in {@link #sum}. */
  private void fitLevel(int[] people, Shuffle from) {
    Arrays.fill(mean, 0, count, 0);
    Arrays.fill(sum, 0, count, LEAST_VARIANCE / residuals.length);
    for (int person : people) {
      for (int row : persons.scans(person)) {
        float factor = (float) (from.signs()[row] * direction[row]);
        Floats.addMultiple(mean, factor, residuals[from.rows()[row]], count);
      }
    }
    for (int person : people) {
      int[] rows = persons.scans(person);
      float[] score = mean;
      float scale = (float) -leverage[person];
      for (int k = 0; k < rows.length; k++) {
        float factor = (float) (from.signs()[rows[k]] * adjusted[rows[k]]);
        float[] residual = residuals[from.rows()[rows[k]]];
        if (k == rows.length - 1) {
          addSquare(sum, scale, score, factor, residual, count);
        } else {
          combine(scratch, scale, score, factor, residual, count);
          score = scratch;
          scale = 1;
        }
      }
    }
  }

  @Override
  float[] variance(int k) {
    return variances[k];
  }

  @Override
  void wald(float[] wald, int length) {
    double[][] columns = strata.untested();
    Stream.of(untested.vector, untested.matrix)
        .flatMap(Arrays::stream)
        .forEach(row -> Arrays.fill(row, 0));
    Arrays.fill(wald, 0);
    for (int k = 0; k < z.length; k++) {
      invert(variances[k], variances[k], length);
      Floats.product(scratch, z[k], variances[k], length);
      Floats.addProduct(wald, scratch, z[k], length);
      for (int s = 0; s < columns.length; s++) {
        Floats.addMultiple(untested.vector[s], (float) columns[s][k], scratch, length);
        for (int t = 0; t <= s; t++) {
          float factor = (float) (columns[s][k] * columns[t][k]);
          Floats.addMultiple(untested.entry(s, t), factor, variances[k], length);
        }
      }
    }
    untested.solve(scratch, length);
    Floats.addMultiple(wald, -1, scratch, length);
  }

  @Override
  void lean(float[] lean, float[] estimate, int length) {
    Arrays.fill(lean, 0);
    for (int level = 0; level < cubes.length; level++) {
      addCubes(lean, (float) cubes[level], z[level], length);
    }
    divideBySquares(lean, estimate, length);
  }

  private static void combine(float[] out, float a, float[] x, float b, float[] y, int count) {
    for (int j = 0; j < count; j++) {
      out[j] = a * x[j] + b * y[j];
    }
  }

  private static void addSquare(float[] sum, float a, float[] x, float b, float[] y, int count) {
    for (int j = 0; j < count; j++) {
      float value = a * x[j] + b * y[j];
      sum[j] += value * value;
    }
  }
}
