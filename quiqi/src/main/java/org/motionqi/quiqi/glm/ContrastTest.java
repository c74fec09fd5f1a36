package org.motionqi.quiqi.glm;

import java.util.Arrays;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Orthonormal;

/**
 * The test of a contrast in a whitened model. The design's space splits into the r directions that
 * the contrast tests and the p − r that it does not. With z the whitened data along the first, t =
 * z / σ̂ for one row and F = |z|² / (r σ̂²) for several. In a studentised test the sandwich takes
 * the place of σ̂².
 */
public final class ContrastTest {
  /** The sandwich must see at least this share of the variance of what is tested. */
  private static final double LEAST_SEEN = 0.9;

  private final WhitenedModel model;
  private final Contrast contrast;
  private final double[][] estimators;
  private final Estimators tested;
  private final double[][] testedBasis;
  private final Moderation moderation;
  private final double df;
  private final boolean testable;

  ContrastTest(WhitenedModel model, Contrast contrast, double[][] estimators) {
    this.model = model;
    this.contrast = contrast;
    this.estimators = estimators;
    moderation = Moderation.NONE;
    double[][] directions = Orthonormal.of(estimators, 0).q();
    Estimators robust =
        new Estimators(directions, model.basis(), model.sandwich().orElse(null), moderation);
    double eta = robust.sandwich().map(own -> own.wishartDf(robust.adjusted())).orElse(0.0);
    boolean supported =
        eta > contrast.rank() - 1
            && CommonOps_DDRM.trace(robust.sandwich().orElseThrow().expectation(robust.adjusted()))
                > contrast.rank() - 1 + LEAST_SEEN;
    boolean repeated = model.covariance().persons().isPresent();
    testable = supported || !repeated;
    // One scan has no spread of its own, so a contrast that rests on one must trust the model.
    tested =
        supported || repeated
            ? robust
            : new Estimators(directions, model.basis(), null, moderation);
    testedBasis = tested.overScans();
    if (isStudentised()) {
      df = eta - contrast.rank() + 1; // (R9) of docs/methods/repeated.md
    } else {
      df =
          model.weightErrors().length == 0
              ? model.residualDf()
              : Satterthwaite.df(model, model.weightErrors(), testedBasis);
    }
  }

  private ContrastTest(ContrastTest plain, Moderation moderation) {
    model = plain.model;
    contrast = plain.contrast;
    estimators = plain.estimators;
    testedBasis = plain.testedBasis;
    testable = plain.testable;
    this.moderation = moderation;
    tested =
        new Estimators(
            plain.tested.coordinates(), model.basis(), model.sandwich().orElseThrow(), moderation);
    df = Math.min(model.residualDf(), moderation.gain() * plain.eta() - contrast.rank() + 1);
  }

  /** The test to make on some data: a studentised F gets their {@link Moderation}. */
  public ContrastTest moderated(FeatureData data) {
    // With chosen weights, the F of repeated scans stays Hotelling's, as other programs give it.
    if (contrast.isT() || !isStudentised() || !testable || !model.isCautious()) {
      return this;
    }
    if (model.covariance().persons().isPresent()) {
      return new ContrastTest(
          this,
          Moderation.unborrowed(contrast.rank(), model.residualDf(), eta(), data.featureCount()));
    }
    FeatureData complete = data.hasGaps() ? data.selectFeatures(data.mostComplete()) : data;
    BlockFit sample = model.fit(FeatureSample.read(complete));
    return new ContrastTest(this, Moderation.of(tested, eta(), sample, data.featureCount()));
  }

  /** This test of some scans, moderated as that of all scans is. */
  public ContrastTest moderatedAs(ContrastTest whole, int[] scans) {
    return whole.moderation.floor() == 0
        ? this
        : new ContrastTest(this, whole.moderation.onScans(scans));
  }

  /** How its sandwich is moderated, if at all. */
  public Moderation moderation() {
    return moderation;
  }

  /** η, the degrees of freedom of the sandwich. */
  private double eta() {
    return df + contrast.rank() - 1;
  }

  /** Whether the sandwich gives the standard error, so that it holds whatever the variances. */
  public boolean isStudentised() {
    return tested.sandwich().isPresent();
  }

  /** Other estimators along the model's basis, whose covariance is found as this test's is. */
  public Estimators estimators(double[][] coordinates) {
    return new Estimators(coordinates, model.basis(), tested.sandwich().orElse(null), moderation);
  }

  public Contrast contrast() {
    return contrast;
  }

  /**
   * The denominator degrees of freedom: n − p, or fewer for the sandwich and where the weights were
   * estimated from few data.
   */
  public double df() {
    return df;
  }

  /** False if, with repeated scans, the contrast rests on too few people to have a test. */
  public boolean isTestable() {
    return testable;
  }

  /** This test, unless it is not {@link #isTestable}, which it explains to the user. */
  public ContrastTest checked() {
    if (!testable) {
      throw MotionqiException.badData(
          "Contrast '"
              + contrast.name()
              + "' rests on too few people for --repeated, which judges an effect by how it varies"
              + " between them. Merge groups that have one or two people, or test fewer rows.");
    }
    return this;
  }

  /** Orthonormal columns, {@code [r][scan]}, that span what is tested; t has the first's sign. */
  public double[][] testedBasis() {
    return Arrays.stream(testedBasis).map(double[]::clone).toArray(double[][]::new);
  }

  /** Orthonormal columns, {@code [p − r][scan]}, that span the whitened model under the null. */
  public double[][] nuisanceBasis() {
    int p = model.basis().length;
    int rank = contrast.rank();
    double[][] spanning = Arrays.copyOf(tested.coordinates(), rank + p);
    for (int k = 0; k < p; k++) {
      spanning[rank + k] = new double[p];
      spanning[rank + k][k] = 1;
    }
    double[][] rest = Arrays.copyOfRange(Orthonormal.of(spanning, 1e-6).q(), rank, p);
    return new Estimators(rest, model.basis(), null, moderation).overScans();
  }

  /** Writes t or F of a block's features to their places in an array over all features. */
  public void statistic(BlockFit fit, double[] out) {
    statistic(fit, out, null);
  }

  /** The same, and for t the standard error of the effect. */
  public void statistic(BlockFit fit, double[] out, double @Nullable [] standardError) {
    double[][] z = tested.values(fit);
    double[] squares = squares(z, fit.count());
    double[] variance = isStudentised() ? sandwich(fit, z, squares) : fit.residualVariance();
    double unit = unitStandardError();
    for (int j = 0; j < fit.count(); j++) {
      out[fit.first() + j] = statisticOf(variance[j] == 0 ? 0 : squares[j] / variance[j], z[0][j]);
      if (standardError != null) {
        standardError[fit.first() + j] =
            contrast.isT() ? unit * Math.sqrt(variance[j]) : Double.NaN;
      }
    }
  }

  /** The variance that the sandwich gives each feature's estimate z: |z|² over its Wald form. */
  private double[] sandwich(BlockFit fit, double[][] z, double[] squares) {
    double[][][] covariance = tested.covariance(fit);
    double[] variance = covariance[0][0];
    Wald wald = new Wald(z.length);
    for (int j = 0; j < fit.count() && z.length > 1; j++) {
      for (int s = 0; s < z.length; s++) {
        wald.setEstimate(s, z[s][j]);
        for (int t = 0; t <= s; t++) {
          wald.setCovariance(s, t, covariance[s][t][j]);
        }
      }
      double form = wald.form();
      double least = moderation.floor() * fit.residualVariance()[j];
      variance[j] = form > 0 ? Math.max(least, squares[j] / form) : Double.POSITIVE_INFINITY;
    }
    if (model.isCautious()) {
      SkewGuard.apply(variance, fit, model.covariance(), testedBasis, z, squares);
    }
    return variance;
  }

  /** The t, with a given sign, or the F of a Wald form bᵀ Σ⁻¹ b. */
  public double statisticOf(double wald, double sign) {
    return contrast.isT()
        ? Math.copySign(Math.sqrt(wald), sign)
        : (isStudentised() ? df / eta() : 1) * wald / contrast.rank();
  }

  /** Writes C β̂ of a block's features to their places in {@code out[row][feature]}. */
  public void effects(BlockFit fit, double[][] out) {
    double[][] effects = new double[estimators.length][fit.count()];
    Rows.multiply(estimators, fit.coordinates(), effects, fit.count());
    for (int row = 0; row < effects.length; row++) {
      System.arraycopy(effects[row], 0, out[row], fit.first(), fit.count());
    }
  }

  /**
   * As {@link #statistic}, for the share of the whitened null residuals that the effect explains.
   */
  public void partialR2(BlockFit fit, double[] out) {
    double[] squares = squares(tested.values(fit), fit.count());
    for (int j = 0; j < fit.count(); j++) {
      out[fit.first() + j] =
          squares[j] / (squares[j] + model.residualDf() * fit.residualVariance()[j]);
    }
  }

  /** The standard error of the first row's effect, per unit of residual standard deviation. */
  public double unitStandardError() {
    return Math.sqrt(Orthonormal.dot(estimators[0], estimators[0]));
  }

  /** The uncorrected p-value: two-sided for t, the upper tail for F. */
  public double p(double statistic) {
    return testable
        ? Tails.f(contrast.isT() ? statistic * statistic : statistic, contrast.rank(), df)
        : Double.NaN;
  }

  private static double[] squares(double[][] z, int count) {
    double[] squares = new double[count];
    for (double[] along : z) {
      Rows.addProduct(squares, along, along, count);
    }
    return squares;
  }
}
