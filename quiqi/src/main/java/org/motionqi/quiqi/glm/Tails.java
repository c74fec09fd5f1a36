package org.motionqi.quiqi.glm;

import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/** Upper tails of distributions, accurate where they are small. */
public final class Tails {
  private Tails() {}

  /** P(F ≥ f). The two-sided p of t is {@code f(t², 1, df)}. */
  public static double f(double f, int numeratorDf, int denominatorDf) {
    return f(f, numeratorDf, (double) denominatorDf);
  }

  /** The same, for degrees of freedom that need not be whole. */
  public static double f(double f, int numeratorDf, double denominatorDf) {
    if (Double.isNaN(f)) {
      return Double.NaN;
    }
    double scaled = numeratorDf * f;
    return scaled < denominatorDf
        ? RegularizedBeta.complement(
            scaled / (denominatorDf + scaled), numeratorDf / 2.0, denominatorDf / 2.0)
        : RegularizedBeta.value(
            denominatorDf / (denominatorDf + scaled), denominatorDf / 2.0, numeratorDf / 2.0);
  }

  /** P(χ² ≥ x). */
  public static double chiSquared(double x, int df) {
    if (df % 2 == 1 || df > 200 || x > 1000) {
      return RegularizedGamma.Q.value(df / 2.0, x / 2);
    }
    // For even degrees of freedom the tail is a short Poisson sum.
    double term = 1;
    double sum = 1;
    for (int k = 1; k < df / 2; k++) {
      term *= x / (2 * k);
      sum += term;
    }
    return Math.min(1, sum * Math.exp(-x / 2));
  }
}
