package org.motionqi.quiqi.glm;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.statistics.distribution.FDistribution;

/**
 * Turns a t or F into the one that has the same p on other degrees of freedom. It interpolates
 * between exact values, which are found when first needed. Safe from several threads.
 */
public final class Rescaling implements DoubleUnaryOperator {
  /** Knots lie evenly in ln(1 + |t|) or ln(1 + √F). */
  private static final int KNOTS_PER_UNIT = 64;

  private static final int KNOTS = 12 * KNOTS_PER_UNIT;

  /** Beyond this p, where no decision is left, the statistic just rises in proportion. */
  private static final double LEAST_P = 1e-100;

  private final int rank;
  private final double fromDf;
  private final FDistribution target;

  /** Floats, so that a thread sees a knot either whole or still as 0. */
  private final float[] knots = new float[KNOTS + 1];

  private Rescaling(int rank, double fromDf, double toDf) {
    this.rank = rank;
    this.fromDf = fromDf;
    target = FDistribution.of(rank, toDf);
  }

  /** For t if the rank is 1, and otherwise for F. */
  public static DoubleUnaryOperator of(int rank, double fromDf, double toDf) {
    return fromDf == toDf ? DoubleUnaryOperator.identity() : new Rescaling(rank, fromDf, toDf);
  }

  @Override
  public double applyAsDouble(double statistic) {
    if (!Double.isFinite(statistic)) {
      return statistic;
    }
    double place = Math.log1p(rank == 1 ? Math.abs(statistic) : Math.sqrt(statistic));
    int below = (int) Math.min(KNOTS - 1, place * KNOTS_PER_UNIT);
    double low = knot(below);
    double root = Math.expm1(low + (place * KNOTS_PER_UNIT - below) * (knot(below + 1) - low));
    return rank == 1 ? Math.copySign(root, statistic) : root * root;
  }

  private double knot(int k) {
    float known = knots[k];
    if (known == 0 && k > 0) {
      double root = Math.expm1((double) k / KNOTS_PER_UNIT);
      double p = Tails.f(root * root, rank, fromDf);
      known =
          (float)
              (p < LEAST_P
                  ? knot(k - 1) + 1.0 / KNOTS_PER_UNIT
                  : Math.log1p(Math.sqrt(target.inverseSurvivalProbability(p))));
      knots[k] = known;
    }
    return known;
  }
}
