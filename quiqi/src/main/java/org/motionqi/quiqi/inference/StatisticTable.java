package org.motionqi.quiqi.inference;

import java.util.Arrays;

/**
 * {@link Draws#statistic} for whole maps, which is too slow to call for every value. It is
 * interpolated in the root of the share, in which it is smooth, to about one part in 100,000.
 */
final class StatisticTable {
  private static final int STEPS = 4096;

  /** Nearer to a share of 1, where the statistic is infinite, it is computed. */
  private static final int LAST_STEP = STEPS * 97 / 100;

  private final Draws draws;

  /**
   * |t| or the root of F at each step; NaN until it is needed. Threads may race to equal values.
   */
  private final float[] known = new float[LAST_STEP + 1];

  StatisticTable(Draws draws) {
    this.draws = draws;
    Arrays.fill(known, Float.NaN);
  }

  /** Replaces shares by statistics, with their signs. */
  void convert(float[] shares) {
    boolean isT = draws.rank() == 1;
    for (int j = 0; j < shares.length; j++) {
      float size = Math.abs(shares[j]);
      float position = (float) Math.sqrt(size) * STEPS;
      int step = (int) position;
      float statistic;
      if (step < LAST_STEP) {
        float low = at(step);
        float root = low + (position - step) * (at(step + 1) - low);
        statistic = isT ? root : root * root;
      } else {
        statistic = (float) draws.statistic(size);
      }
      shares[j] = Math.copySign(statistic, shares[j]);
    }
  }

  private float at(int step) {
    float value = known[step];
    if (Float.isNaN(value)) {
      double statistic = draws.statistic(Math.pow((double) step / STEPS, 2));
      value = (float) (draws.rank() == 1 ? statistic : Math.sqrt(statistic));
      known[step] = value;
    }
    return value;
  }
}
