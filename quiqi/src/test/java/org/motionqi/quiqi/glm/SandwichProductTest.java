package org.motionqi.quiqi.glm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SandwichProductTest {
  private static final int SCANS = 400;
  private final Random random = new Random(1);

  @Test
  void isTheSumOfTheProductsOfEachPersonsScores() {
    assumeTrue(OpenBlas.isAvailable(), "OpenBLAS does not load here");
    Persons persons = new Persons(IntStream.range(0, SCANS).map(i -> i % 170).toArray());
    double[][] adjusted = random(6, SCANS);
    double[][] residuals = random(SCANS, 5);
    assertThat(SandwichProduct.pays(6, persons)).isTrue();
    double[][][] covariance = new double[6][6][4];

    SandwichProduct.fill(covariance, persons, adjusted, residuals, 4);

    for (int j = 0; j < 4; j++) {
      double[][] scores = new double[6][persons.count()];
      for (int s = 0; s < 6; s++) {
        for (int i = 0; i < SCANS; i++) {
          scores[s][persons.of(i)] += adjusted[s][i] * residuals[i][j];
        }
      }
      var expected = ClusterSandwich.outer(scores, scores);
      for (int s = 0; s < 6; s++) {
        for (int t = 0; t <= s; t++) {
          assertThat(covariance[s][t][j]).isCloseTo(expected.get(s, t), within(1e-10));
        }
      }
    }
  }

  private double[][] random(int rows, int columns) {
    return IntStream.range(0, rows)
        .mapToObj(k -> random.doubles(columns, -1, 1).toArray())
        .toArray(double[][]::new);
  }
}
