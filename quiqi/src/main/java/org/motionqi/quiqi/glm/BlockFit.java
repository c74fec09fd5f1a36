package org.motionqi.quiqi.glm;

/**
 * The fit of a block of features; the last index of each array is the feature within the block.
 *
 * @param residuals the whitened residuals, {@code [scan][feature]}
 * @param coordinates the whitened data along the model's orthonormal basis, {@code
 *     [column][feature]}
 * @param residualVariance the residuals' sum of squares over n − p
 */
public record BlockFit(
    int first, int count, double[][] residuals, double[][] coordinates, double[] residualVariance) {
  private static final double ROUNDING = 1e-24;

  /** n − p. */
  int residualDf() {
    return residuals.length - coordinates.length;
  }

  /**
   * Whether a feature is finite and has residuals beyond rounding. One that is constant, or that
   * the design explains exactly, has none, and its statistics mean nothing.
   */
  public boolean varies(int feature) {
    double explained = 0;
    for (double[] along : coordinates) {
      explained += along[feature] * along[feature];
    }
    double variance = residualVariance[feature];
    return Double.isFinite(variance) && variance > ROUNDING * explained / residuals.length;
  }
}
