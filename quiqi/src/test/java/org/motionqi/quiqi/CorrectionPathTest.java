package org.motionqi.quiqi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CorrectionPathTest {
  /** Rows whose corrections are unequally certain give F a valley each. */
  @Test
  void findsTheLeastFAmongSeveralValleys() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 500; trial++) {
      double[][] rows = new double[3][];
      for (int row = 0; row < rows.length; row++) {
        rows[row] =
            new double[] {
              3 * random.nextGaussian(), 3 * random.nextGaussian(), random.nextDouble(0.05, 5)
            };
      }
      DoubleUnaryOperator f =
          k -> {
            double sum = 0;
            for (double[] row : rows) {
              sum += Math.pow(row[0] - k * row[1], 2) / (1 + k * k * row[2]);
            }
            return sum;
          };
      double least =
          IntStream.rangeClosed(0, 4000)
              .mapToDouble(i -> f.applyAsDouble(i / 200.0))
              .min()
              .orElseThrow();
      assertThat(f.applyAsDouble(CorrectionPath.lowest(f, 0, 20))).isLessThan(least * 1.001);
    }
  }
}
