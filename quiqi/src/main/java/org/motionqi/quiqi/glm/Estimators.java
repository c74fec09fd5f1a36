package org.motionqi.quiqi.glm;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.motionqi.quiqi.design.Orthonormal;

/**
 * Linear estimates in a whitened model, and their covariance: the {@link ClusterSandwich}, or σ̂²
 * times their inner products where the model is trusted. Immutable.
 */
public final class Estimators {
  private final double[][] coordinates;
  private final double[][] basis;
  private final @Nullable ClusterSandwich sandwich;
  private final double[][] adjusted;
  private final Moderation moderation;

  /**
   * Takes each estimator's coordinates along the model's orthonormal basis U.
   *
   * @param sandwich null to trust the model
   */
  Estimators(
      double[][] coordinates,
      double[][] basis,
      @Nullable ClusterSandwich sandwich,
      Moderation moderation) {
    this.moderation = moderation;
    this.coordinates = coordinates;
    this.basis = basis;
    this.sandwich = sandwich;
    adjusted =
        sandwich == null
            ? new double[0][]
            : Arrays.stream(overScans()).map(sandwich::adjust).toArray(double[][]::new);
  }

  /** Each estimator along U. The arrays are shared and must not be changed. */
  public double[][] coordinates() {
    return coordinates;
  }

  /** Each estimator as the factors of the whitened scans. */
  public double[][] overScans() {
    double[][] out = new double[coordinates.length][basis[0].length];
    Rows.multiply(coordinates, basis, out, basis[0].length);
    return out;
  }

  /** Empty where the model is trusted. */
  public Optional<ClusterSandwich> sandwich() {
    return Optional.ofNullable(sandwich);
  }

  /** {@link ClusterSandwich#adjust} of each estimator. The arrays are shared. */
  public double[][] adjusted() {
    return adjusted;
  }

  /** The estimates, as {@code [estimator][feature]}. */
  public double[][] values(BlockFit fit) {
    double[][] values = new double[coordinates.length][fit.count()];
    Rows.multiply(coordinates, fit.coordinates(), values, fit.count());
    return values;
  }

  /** Their covariance, as {@code [estimator][estimator][feature]}. */
  public double[][][] covariance(BlockFit fit) {
    if (sandwich != null) {
      double[][][] covariance = sandwich.covariance(adjusted, fit.residuals(), fit.count());
      moderation.apply(covariance, adjusted, fit);
      return covariance;
    }
    double[][][] covariance = new double[coordinates.length][coordinates.length][];
    for (int s = 0; s < coordinates.length; s++) {
      for (int t = 0; t <= s; t++) {
        covariance[s][t] = new double[fit.count()];
        covariance[t][s] = covariance[s][t];
        double inner = Orthonormal.dot(coordinates[s], coordinates[t]);
        Rows.scale(covariance[s][t], inner, fit.residualVariance(), fit.count());
      }
    }
    return covariance;
  }
}
