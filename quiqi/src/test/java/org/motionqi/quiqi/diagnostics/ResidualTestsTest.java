package org.motionqi.quiqi.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.motionqi.quiqi.glm.BlockFit;

class ResidualTestsTest {
  @ParameterizedTest
  @CsvSource({"12,2", "48,9", "203,40", "5,1"})
  void archMatchesAnExplicitRegression(int n, int lags) {
    Random random = new Random(n);
    double[][] series = new double[6][n];
    for (int t = 0; t < n; t++) {
      double position = (double) t / n;
      series[0][t] = random.nextGaussian();
      series[1][t] = 1e-6 * random.nextGaussian() * (1 + 4 * position);
      series[2][t] = 5 + random.nextGaussian() * Math.exp(6 * position);
      series[3][t] = random.nextGaussian() * (t == n - 1 ? 1e4 : 1);
      series[4][t] = random.nextGaussian() * (t == 0 ? 1e4 : 1);
      series[5][t] = random.nextGaussian() / random.nextGaussian();
    }
    double[] p = arch(series, lags, false);
    double[] ofMaps = arch(series, lags, true);
    for (int j = 0; j < series.length; j++) {
      assertThat(Math.log(ofMaps[j])).as("voxel %d", j).isCloseTo(Math.log(p[j]), within(1e-4));
      assertThat(Math.log(p[j]))
          .as("feature %d", j)
          .isCloseTo(Math.log(engle(series[j], lags)), within(1e-6));
    }
  }

  @Test
  void singlePrecisionBarelyMovesPOfHeavyTailsAndOutliers() {
    Random random = new Random(1);
    double[][] series = new double[256][300];
    for (int j = 0; j < series.length; j++) {
      double rise = 4 * random.nextDouble();
      double tails = j % 2 * random.nextDouble();
      Arrays.setAll(
          series[j],
          t -> random.nextGaussian() * Math.exp(rise * t / 300 + tails * random.nextGaussian()));
      series[j][random.nextInt(300)] *= Math.pow(10, j % 4);
    }
    double[] exact = arch(series, 40, false);
    int rounded = 0;
    for (int j = 0; j < series.length; j++) {
      // Alone, since one hard feature takes its whole block to double precision.
      double single = arch(new double[][] {series[j]}, 40, true)[0];
      assertThat(Math.log(single)).isCloseTo(Math.log(exact[j]), within(1e-3));
      rounded += single == exact[j] ? 0 : 1;
    }
    assertThat(rounded).isBetween(64, 240);
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void archCopesWithRegressorsThatRepeatEachOther(boolean maps) {
    double[][] series = new double[2][60];
    Arrays.setAll(series[0], t -> t % 4 == 0 ? 3 : -1);
    Arrays.setAll(series[1], t -> t % 2 == 0 ? 1 : -1);
    double[] p = arch(series, 8, maps);
    assertThat(p[0]).isCloseTo(ChiSquaredDistribution.of(8).survivalProbability(52), within(1e-12));
    assertThat(p[1]).as("the squares are constant").isEqualTo(1);
  }

  @Test
  void kolmogorovDistanceMatchesTheSortedDefinition() {
    Random random = new Random(2);
    double[][] series = {random.doubles(77).map(v -> v * v * 3 - 1).toArray()};
    BlockFit fit = fitOf(series);
    double sd = Math.sqrt(fit.residualVariance()[0]);
    double[] sorted =
        Arrays.stream(series[0])
            .map(v -> NormalDistribution.of(0, sd).cumulativeProbability(v))
            .sorted()
            .toArray();
    double expected =
        IntStream.range(0, 77)
            .mapToDouble(i -> Math.max(sorted[i] - i / 77.0, (i + 1) / 77.0 - sorted[i]))
            .max()
            .orElseThrow();
    assertThat(new NormalityTest(77).distance(fit, 0)).isCloseTo(expected, within(1e-12));
  }

  @Test
  void kolmogorovTailHasItsTabulatedPoints() {
    assertThat(NormalityTest.kolmogorovTail(1.3581)).isCloseTo(0.05, within(1e-5));
    assertThat(NormalityTest.kolmogorovTail(0.8276)).isCloseTo(0.5, within(1e-4));
  }

  private static double[] arch(double[][] series, int lags, boolean maps) {
    double[] p = new double[series.length];
    new ArchTest(IntStream.range(0, series[0].length).toArray(), lags, series.length, maps)
        .test(fitOf(series), p);
    return p;
  }

  private static BlockFit fitOf(double[][] series) {
    double[] variance =
        Arrays.stream(series)
            .mapToDouble(s -> Arrays.stream(s).map(v -> v * v).average().orElseThrow())
            .toArray();
    return new BlockFit(
        0,
        series.length,
        CommonOps_DDRM.transpose(new DMatrixRMaj(series), null).get2DData(),
        new double[0][],
        variance);
  }

  private static double engle(double[] residuals, int lags) {
    double mean = Arrays.stream(residuals).average().orElseThrow();
    double[] u = Arrays.stream(residuals).map(r -> (r - mean) * (r - mean)).toArray();
    int rows = u.length - lags;
    DMatrixRMaj x = new DMatrixRMaj(rows, lags + 1);
    DMatrixRMaj y = new DMatrixRMaj(rows, 1);
    for (int t = 0; t < rows; t++) {
      y.set(t, u[t + lags]);
      x.set(t, lags, u[0]);
      for (int k = 0; k < lags; k++) {
        x.set(t, k, u[t + k]);
      }
    }
    DMatrixRMaj beta = new DMatrixRMaj(lags + 1, 1);
    CommonOps_DDRM.solve(x, y, beta);
    double whole =
        NormOps_DDRM.normF(CommonOps_DDRM.subtract(y, CommonOps_DDRM.elementSum(y) / rows, null));
    CommonOps_DDRM.multAdd(-1, x, beta, y);
    double left = NormOps_DDRM.normF(y) / whole;
    return ChiSquaredDistribution.of(lags).survivalProbability(rows * (1 - left * left));
  }
}
