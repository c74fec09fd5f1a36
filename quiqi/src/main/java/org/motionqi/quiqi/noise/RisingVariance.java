package org.motionqi.quiqi.noise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.motionqi.quiqi.design.Factor;
import org.motionqi.quiqi.design.Orthonormal;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.glm.Rows;
import org.motionqi.quiqi.glm.ScanCovariance;
import org.motionqi.quiqi.glm.WhitenedModel;

/**
 * The default noise model: a curve that can only rise with each motion index, times a scale for
 * each site or group whose spread differs. The numbers in brackets are those of the equations in
 * {@code docs/methods/weights.md}.
 *
 * <p>Each round reads the residuals once, and then fits curve and scales to each scan's own
 * estimate of its variance. But for the shrinkage, that ends at the maximum of the restricted
 * likelihood. The time does not grow with the number of sites.
 */
public final class RisingVariance {
  /** The start of the label of such a fit. */
  public static final String LABEL = "auto";

  private static final int HIGHEST_POWER = 4;
  private static final int MOST_ROUNDS = 60;
  private static final int SWEEPS = 3;

  /**
   * With fewer scans, the noisiest ones set each feature's OLS variance, and scaling by that makes
   * them look less noisy than they are.
   */
  private static final int MANY_SCANS = 100;

  /** The search ends when a round changes no variance by more than this share. */
  private static final double TOLERANCE = 2e-3;

  /** The curve is drawn towards a constant as if by this many further independent values. */
  private static final double PRIOR_VALUES = 8;

  private final PooledResiduals pooled;
  private final MotionIndices indices;
  private final @Nullable Persons persons;
  private final double dependence;
  private final List<GroupScales> scales = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private final List<Double> units = new ArrayList<>();
  private final double[][] terms;
  private final double[] lambda;
  private double personVariance;

  private RisingVariance(
      PooledResiduals pooled,
      MotionIndices indices,
      List<Factor> factors,
      @Nullable Persons persons,
      double dependence) {
    this.pooled = pooled;
    this.indices = indices;
    this.persons = persons;
    this.dependence = dependence;
    Factor asked = indices.groups().orElse(null);
    factors.forEach(
        factor ->
            scales.add(
                new GroupScales(factor, asked != null && asked.name().equals(factor.name()))));
    terms = terms();
    lambda = new double[terms.length];
    lambda[0] = 1;
  }

  /**
   * Estimates each scan's variance.
   *
   * @param rescaled pools the features again, each scaled by its variance under a first fit
   * @param factors the sites and groups that may differ. The variance groups among them always do
   * @param persons null for independent scans
   * @param dependence ρ², as {@link org.motionqi.quiqi.glm.FeatureSample#dependence} gives it
   */
  public static NoiseFit fit(
      PooledResiduals pooled,
      Function<double[], PooledResiduals> rescaled,
      MotionIndices indices,
      List<Factor> factors,
      @Nullable Persons persons,
      double dependence) {
    return new RisingVariance(pooled, indices, factors, persons, dependence).fit(rescaled);
  }

  /** (A1): a constant, and the powers of each index, counted from its least value. */
  private double[][] terms() {
    List<double[]> columns = new ArrayList<>();
    columns.add(NoiseFit.ols(indices.scanCount()).variance());
    names.add("constant");
    units.add(1.0);
    for (int k = 0; k < indices.names().size(); k++) {
      double[] values = indices.values(k);
      double least = Arrays.stream(values).min().orElseThrow();
      double unit = MotionIndices.mean(values) - least;
      for (int power = 1; power <= HIGHEST_POWER; power++) {
        int exponent = power;
        columns.add(
            Arrays.stream(values).map(m -> Math.pow((m - least) / unit, exponent)).toArray());
        names.add("(" + indices.names().get(k) + " - least)^" + power);
        units.add(Math.pow(unit, -power));
      }
    }
    return columns.toArray(double[][]::new);
  }

  private NoiseFit fit(Function<double[], PooledResiduals> rescaled) {
    if (persons != null) {
      personVariance =
          Reml.fit(pooled, MotionIndices.none(indices.scanCount()), NoiseModel.CONSTANT, persons)
              .personVariance();
    }
    NoiseFit first = search(pooled);
    if (indices.scanCount() >= MANY_SCANS || pooled.featureCount() == 1) {
      return first;
    }
    return search(
        rescaled.apply(Arrays.stream(first.variance()).map(v -> v + personVariance).toArray()));
  }

  private NoiseFit search(PooledResiduals residuals) {
    double[] variance = variance();
    double change = 1;
    int rounds = 0;
    for (; change > TOLERANCE && rounds < MOST_ROUNDS; rounds++) {
      var model =
          WhitenedModel.of(pooled.design(), new ScanCovariance(variance, persons, personVariance));
      OwnVariances own = OwnVariances.of(model, residuals.squares(model));
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
        fitCurve(own);
        for (GroupScales scale : scales) {
          scale.fit(own, variance(), dependence);
        }
      }
      double[] next = variance();
      double mean = MotionIndices.mean(next);
      Rows.scale(lambda, 1 / mean, lambda, lambda.length);
      double tau = personVariance * own.personRatio() / mean;
      change = Math.abs(tau - personVariance) / (1 + personVariance);
      personVariance = tau;
      for (int i = 0; i < next.length; i++) {
        change = Math.max(change, Math.abs(next[i] / mean / variance[i] - 1));
        variance[i] = next[i] / mean;
      }
    }
    return describe(variance, change <= TOLERANCE, rounds);
  }

  /** (A3): half a step of Fisher scoring, with no λ under zero. */
  private void fitCurve(OwnVariances own) {
    double[] curve = curve();
    double[] variance = variance();
    int n = curve.length;
    double[] wanted = new double[n];
    Arrays.setAll(wanted, i -> own.variance()[i] * curve[i] / variance[i]);
    double total = Rows.sum(own.weight(), n);
    double mean = Orthonormal.dot(wanted, own.weight()) / total;
    double prior = PRIOR_VALUES / (PRIOR_VALUES + total / dependence);
    double[] root = new double[n];
    Arrays.setAll(root, i -> Math.sqrt(own.weight()[i]) / curve[i]);
    Arrays.setAll(wanted, i -> root[i] * (wanted[i] + prior * (mean - wanted[i])));
    double[][] columns = new double[terms.length][n];
    for (int k = 0; k < terms.length; k++) {
      Rows.product(columns[k], terms[k], root, n);
    }
    Orthonormal qr = Orthonormal.of(columns);
    boolean[] bounded = new boolean[terms.length];
    Arrays.fill(bounded, true);
    double[] best =
        QuadraticStep.nonNegativeLeastSquares(
            Arrays.stream(columns).map(qr::coordinates).toArray(double[][]::new),
            qr.coordinates(wanted),
            bounded);
    // The stillest scan never counts as free of noise.
    best[0] = Math.max(best[0], prior * mean);
    Arrays.setAll(lambda, k -> (lambda[k] + best[k]) / 2);
  }

  private double[] curve() {
    double[] curve = new double[indices.scanCount()];
    Rows.addCombination(curve, lambda, terms, curve.length);
    return curve;
  }

  private double[] variance() {
    double[] variance = curve();
    scales.forEach(scale -> scale.multiply(variance));
    return variance;
  }

  private NoiseFit describe(double[] variance, boolean converged, int rounds) {
    double mean = MotionIndices.mean(curve());
    List<NoiseFit.Hyperparameter> described = new ArrayList<>();
    for (int k = 0; k < terms.length; k++) {
      described.add(
          new NoiseFit.Hyperparameter(
              names.get(k),
              lambda[k] * units.get(k),
              lambda[k] * MotionIndices.mean(terms[k]) / mean));
    }
    long free = described.stream().filter(term -> term.share() > TOLERANCE).count();
    List<String> used = new ArrayList<>();
    for (GroupScales scale : scales) {
      if (scale.isUsed()) {
        used.add(scale.factor().name());
        described.addAll(scale.describe());
        free += scale.factor().levels().size() - 1;
      }
    }
    double gain = Reml.gain(pooled, new ScanCovariance(variance, persons, personVariance));
    return new NoiseFit(
        LABEL,
        Optional.empty(),
        variance,
        described,
        gain,
        Reml.freeEnergy(gain, pooled, (int) free + (personVariance > 0 ? 1 : 0)),
        converged,
        rounds,
        personVariance,
        List.copyOf(used));
  }
}
