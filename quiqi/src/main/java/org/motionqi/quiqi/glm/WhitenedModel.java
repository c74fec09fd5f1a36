package org.motionqi.quiqi.glm;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.quiqi.data.FeatureBlock;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.design.Orthonormal;

/**
 * The model y = X β + ε with Var(εᵢ) = σ² vᵢ. Dividing scan i by √vᵢ whitens it, and ordinary least
 * squares on the result is weighted least squares. The whitened design is held as U R, with U
 * orthonormal; nothing is n × n. Repeated scans are also decorrelated within each person.
 * Immutable, and safe from several threads.
 */
public final class WhitenedModel {
  private final Design design;
  private final ScanCovariance covariance;
  private final double[][] weightErrors;
  private final boolean studentised;
  private final Orthonormal qr;
  private final double[][] negatedBasisByScan;
  private @Nullable ClusterSandwich sandwich;

  private WhitenedModel(
      Design design, ScanCovariance covariance, double[][] weightErrors, boolean studentised) {
    double[] variance = covariance.variance();
    if (variance.length != design.scanCount()) {
      throw new IllegalArgumentException("each scan needs a positive, finite variance");
    }
    this.design = design;
    this.covariance = covariance;
    this.weightErrors = weightErrors;
    this.studentised = studentised;
    double[][] columns = design.columns();
    for (int k = 0; k < columns.length; k++) {
      columns[k] = covariance.whiten(columns[k]);
    }
    qr = Orthonormal.of(columns, 1e-13);
    if (qr.rank() < columns.length) {
      throw MotionqiException.badData(
          "The variances differ so much that a few scans decide the whole fit. Check their"
              + " values, or use a simpler noise model.");
    }
    negatedBasisByScan = new double[variance.length][];
    for (int i = 0; i < variance.length; i++) {
      negatedBasisByScan[i] = new double[columns.length];
      for (int k = 0; k < columns.length; k++) {
        negatedBasisByScan[i][k] = -qr.q()[k][i];
      }
    }
  }

  /** Weighted least squares with a variance for each scan, in any unit. */
  public static WhitenedModel of(Design design, double[] variance) {
    return of(design, new ScanCovariance(variance, null, 0));
  }

  /** Generalised least squares. Internal. */
  public static WhitenedModel of(Design design, ScanCovariance covariance) {
    return new WhitenedModel(design, covariance, new double[0][], false);
  }

  /** The same, with tests that use the sandwich for single scans too, and allow for skew. */
  public static WhitenedModel studentised(Design design, ScanCovariance covariance) {
    return new WhitenedModel(design, covariance, new double[0][], true);
  }

  /** Ordinary least squares. */
  public static WhitenedModel ols(Design design) {
    double[] ones = new double[design.scanCount()];
    Arrays.fill(ones, 1);
    return of(design, ones);
  }

  /** The same weights, known as well as these, with another design over the same scans. */
  public WhitenedModel withDesign(Design other) {
    return new WhitenedModel(other, covariance, weightErrors, studentised);
  }

  /** The same weights on some of the scans, with a design over those. Internal. */
  public WhitenedModel onScans(int[] scans, Design other) {
    UnaryOperator<double[]> pick = all -> Arrays.stream(scans).mapToDouble(i -> all[i]).toArray();
    return new WhitenedModel(
        other,
        new ScanCovariance(
            pick.apply(covariance.variance()),
            covariance.persons().map(persons -> persons.selectScans(scans)).orElse(null),
            covariance.personVariance()),
        Arrays.stream(weightErrors).map(pick).toArray(double[][]::new),
        studentised);
  }

  /** A copy whose tests allow for the error of ln v; see {@link Satterthwaite#df}. Internal. */
  public WhitenedModel withWeightErrors(double[][] errors) {
    return new WhitenedModel(design, covariance, errors, studentised);
  }

  /** V. Internal. */
  public ScanCovariance covariance() {
    return covariance;
  }

  /** Empty where the tests trust V, as the classical t does. */
  public synchronized Optional<ClusterSandwich> sandwich() {
    if (sandwich == null && (studentised || covariance.persons().isPresent())) {
      sandwich = new ClusterSandwich(covariance, qr.q());
    }
    return Optional.ofNullable(sandwich);
  }

  /** Whether its tests have the guards for skewed data and very small groups, as by default. */
  boolean isCautious() {
    return studentised;
  }

  double[][] weightErrors() {
    return weightErrors;
  }

  public Design design() {
    return design;
  }

  public int scanCount() {
    return negatedBasisByScan.length;
  }

  /** n − p. */
  public int residualDf() {
    return scanCount() - qr.rank();
  }

  /** A copy of v. */
  public double[] variance() {
    return covariance.variance().clone();
  }

  /** A copy of 1 / √v, by which each scan is multiplied. */
  public double[] whitening() {
    return covariance.whitening().clone();
  }

  /** U, as {@code [column][scan]}. It is shared and must not be changed. */
  public double[][] basis() {
    return qr.q();
  }

  /** The diagonal of U Uᵀ: each scan's share in its own fitted value. */
  public double[] leverage() {
    double[] leverage = new double[scanCount()];
    for (double[] column : qr.q()) {
      Rows.addProduct(leverage, column, column, leverage.length);
    }
    return leverage;
  }

  /** ln |Xᵀ V⁻¹ X|. */
  public double logDeterminant() {
    double sum = 0;
    for (int k = 0; k < qr.rank(); k++) {
      sum += 2 * Math.log(qr.r()[k][k]);
    }
    return sum;
  }

  /** Fits a block, whose values are replaced by the whitened residuals. */
  public BlockFit fit(FeatureBlock block) {
    return fit(block, block.rows());
  }

  /**
   * Fits a block, which is left alone, and puts the whitened residuals in rows of the same size.
   */
  public BlockFit fit(FeatureBlock block, double[][] residuals) {
    int count = block.count();
    covariance.whiten(block.rows(), residuals, count);
    double[][] coordinates = new double[qr.rank()][count];
    Rows.multiply(qr.q(), residuals, coordinates, count);
    double[] squares = new double[count];
    for (int i = 0; i < negatedBasisByScan.length; i++) {
      Rows.addCombination(residuals[i], negatedBasisByScan[i], coordinates, count);
      Rows.addProduct(squares, residuals[i], residuals[i], count);
    }
    Rows.scale(squares, 1.0 / residualDf(), squares, count);
    return new BlockFit(block.first(), count, residuals, coordinates, squares);
  }

  /** A contrast in this model's coordinates. */
  public ContrastTest test(Contrast contrast) {
    return new ContrastTest(this, contrast, coordinatesOf(contrast));
  }

  /** The estimators of a contrast's rows, along U. */
  public double[][] coordinatesOf(Contrast contrast) {
    // c β = c R⁻¹ Uᵀ y, so the estimator e solves Rᵀ e = c.
    return Arrays.stream(contrast.rows()).map(qr::solveTransposed).toArray(double[][]::new);
  }
}
