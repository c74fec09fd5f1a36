package org.motionqi.quiqi.noise;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.design.Orthonormal;
import org.motionqi.quiqi.glm.FeatureSample;
import org.motionqi.quiqi.glm.Rows;
import org.motionqi.quiqi.glm.WhitenedModel;

/**
 * How far estimated variances may be off. The numbers in brackets are those of the equations in
 * {@code docs/methods/tests.md}.
 */
public final class WeightError {
  /** A direction with less information is one of which the residuals say nothing. */
  private static final double LEAST_INFORMATION = 1e-13;

  /**
   * A hyperparameter that is held at 0 is free on one side, and so keeps a part of its variance.
   */
  private static final double RELEASED_SHARE = 0.4;

  private WeightError() {}

  /**
   * (D2): f = a (I / ρ²)^−½, such that the error of ln v is Σₘ ξₘ fₘ with standard normal ξ. There
   * are none if only the overall scale was estimated.
   *
   * @param model of independent scans, with the variances of the fit
   */
  public static double[][] of(
      FeatureData data, WhitenedModel model, MotionIndices indices, NoiseFit fit) {
    NoiseModel form = fit.model().orElse(null);
    if (form == null || !fit.isWeighted()) {
      return new double[0][];
    }
    NoiseBasis basis = new NoiseBasis(indices, form, model.residualDf(), null);
    double[][] all = basis.relative(model.covariance());
    if (all.length < 2) {
      return new double[0][];
    }
    double[][] free =
        IntStream.range(0, all.length)
            .filter(k -> fit.hyperparameters().get(k).value() != 0)
            .mapToObj(k -> all[k])
            .toArray(double[][]::new);
    double dependence = FeatureSample.dependence(data, model);
    if (free.length == all.length) {
      return errors(all, model, dependence);
    }
    Stream<double[]> released =
        Arrays.stream(errors(all, model, dependence)).map(f -> part(f, RELEASED_SHARE, 1));
    Stream<double[]> held =
        Arrays.stream(errors(free, model, dependence))
            .map(f -> part(f, 1 - RELEASED_SHARE, Double.POSITIVE_INFINITY));
    return Stream.concat(released, held).toArray(double[][]::new);
  }

  /** An error that is kept within a limit, with a share of its variance. */
  private static double[] part(double[] error, double share, double limit) {
    return Arrays.stream(error)
        .map(f -> Math.sqrt(share) * Math.max(-limit, Math.min(limit, f)))
        .toArray();
  }

  private static double[][] errors(double[][] relative, WhitenedModel model, double dependence) {
    double[][] a = Orthonormal.of(relative).q();
    var eigen = DecompositionFactory_DDRM.eig(a.length, true, true);
    if (a.length < 2 || !eigen.decompose(LikelihoodDerivatives.information(a, model))) {
      return new double[0][];
    }
    double[][] factors = new double[a.length][a.length];
    for (int m = 0; m < a.length; m++) {
      DMatrixRMaj vector = eigen.getEigenVector(m);
      double information = eigen.getEigenvalue(m).real;
      double size = information > LEAST_INFORMATION ? Math.sqrt(dependence / information) : 0;
      Arrays.setAll(factors[m], k -> size * vector.get(k));
    }
    double[][] errors = new double[a.length][model.scanCount()];
    Rows.multiply(factors, a, errors, model.scanCount());
    return errors;
  }

  /**
   * How many independent values the variance of the smallest variance group rests on: its share of
   * (n − p) / ρ², with ρ² from the OLS residuals.
   */
  public static double information(FeatureData data, Design design, MotionIndices indices) {
    WhitenedModel ols = WhitenedModel.ols(design);
    int smallest =
        indices
            .groups()
            .map(groups -> IntStream.of(groups.counts()).min().orElseThrow())
            .orElse(ols.scanCount());
    return ols.residualDf() / FeatureSample.dependence(data, ols) * smallest / ols.scanCount();
  }
}
