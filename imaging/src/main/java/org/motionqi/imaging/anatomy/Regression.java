package org.motionqi.imaging.anatomy;

/** How much of the variance of some values two predictors and a constant explain. */
final class Regression {
  /** Added to the variance, so that nothing counts as explained in a flat image. */
  private static final double LEAST_VARIANCE = 2e-3;

  private final NormalEquations equations = new NormalEquations(3);
  private final double[] row = {1, 0, 0};
  private final double[] products = new double[3];
  private double squares;
  private int count;

  void add(double value, double first, double second) {
    row[1] = first;
    row[2] = second;
    equations.add(row, value, 1);
    for (int k = 0; k < 3; k++) {
      products[k] += row[k] * value;
    }
    squares += value * value;
    count++;
  }

  /** R², or zero if there are under a hundred values. Call it once. */
  double explained() {
    if (count < 100) {
      return 0;
    }
    for (int k = 0; k < 3; k++) {
      equations.pull(k, 0, 1e-9);
    }
    double[] levels = equations.solve();
    double fitted = levels[0] * products[0] + levels[1] * products[1] + levels[2] * products[2];
    double ofMean = products[0] * products[0] / count;
    return (fitted - ofMean) / (squares - ofMean + LEAST_VARIANCE * count);
  }
}
