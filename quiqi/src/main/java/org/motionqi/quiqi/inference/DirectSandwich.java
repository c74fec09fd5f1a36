package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.inference.Shuffles.Shuffle;

/**
 * The sandwich of each draw by its definition, (P1) of {@code docs/methods/resampling.md}: the
 * residuals are shuffled and fitted, and each person's scores are multiplied. For r tested
 * directions that takes about r² / 2 multiplications a person.
 */
final class DirectSandwich implements DenseStatistic.Covariance {
  /** People whose scores are added in one pass over the sums. */
  private static final int AT_ONCE = 4;

  private final double[][] tested;
  private final double[][] adjusted;
  private final Persons persons;
  private final Shuffles shuffles;
  private final float[][][] scores;
  private final float[] rest = new float[DrawStatistic.RUN];
  private final float[] signed = new float[DrawStatistic.RUN];
  private float[][] residuals = new float[0][];
  private int count;

  DirectSandwich(double[][] tested, double[][] adjusted, Persons persons, Shuffles shuffles) {
    this.tested = tested;
    this.adjusted = adjusted;
    this.persons = persons;
    this.shuffles = shuffles;
    scores = new float[tested.length][AT_ONCE][DrawStatistic.RUN];
  }

  @Override
  public void prepare(float[][] block, int features) {
    residuals = block;
    count = features;
  }

  @Override
  public void compute(
      ObjIntConsumer<float[]> products, int firstDraw, int length, float[][] z, float[][] into) {
    Shuffle[] drawn = new Shuffle[length / count];
    Arrays.setAll(drawn, d -> shuffles.get(firstDraw + d).inverse());
    Arrays.stream(into).forEach(row -> Arrays.fill(row, 0));
    for (int first = 0; first < persons.count(); first += AT_ONCE) {
      for (int slot = 0; slot < AT_ONCE; slot++) {
        for (float[][] own : scores) {
          Arrays.fill(own[slot], 0, length, 0);
        }
        for (int row : first + slot < persons.count() ? persons.scans(first + slot) : new int[0]) {
          for (int d = 0; d < drawn.length; d++) {
            int scan = drawn[d].rows()[row];
            Floats.scale(signed, (float) drawn[d].signs()[row], residuals[scan], count);
            System.arraycopy(signed, 0, rest, d * count, count);
          }
          addScores(row, slot, z, length);
        }
      }
      for (int s = 0, pair = 0; s < scores.length; s++) {
        for (int t = 0; t <= s; t++, pair++) {
          addTwoProducts(
              into[pair], scores[s][0], scores[t][0], scores[s][1], scores[t][1], length);
          addTwoProducts(
              into[pair], scores[s][2], scores[t][2], scores[s][3], scores[t][3], length);
        }
      }
    }
  }

  private void addScores(int row, int slot, float[][] z, int length) {
    for (int k = 0; k < z.length; k++) {
      Floats.addMultiple(rest, (float) -tested[k][row], z[k], length);
    }
    for (int s = 0; s < z.length; s++) {
      Floats.addMultiple(scores[s][slot], (float) adjusted[s][row], rest, length);
    }
  }

  private static void addTwoProducts(
      float[] sum, float[] a, float[] b, float[] c, float[] d, int count) {
    for (int j = 0; j < count; j++) {
      sum[j] += a[j] * b[j] + c[j] * d[j];
    }
  }
}
