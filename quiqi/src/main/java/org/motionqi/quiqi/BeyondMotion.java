package org.motionqi.quiqi;

/**
 * Whether a contrast's effects survive the bias that motion causes. The equations are in {@code
 * docs/beyond-motion.md}.
 *
 * @param result the effects corrected at {@code reliability}, with their standard errors and sizes.
 *     Its statistic is the least over all corrections from none to that one, so its p is never
 *     under the uncorrected p
 * @param reliability the lowest reliability of the indices that was allowed for
 * @param source where that came from
 * @param errorInflation the factor by which the correction widens the standard error. Where it is
 *     large, the index tracks what is tested, and true effects may be hidden
 * @param tippingPoint for each feature, the reliability under which p exceeds 0.05. It is above 1
 *     where even a perfect index explains the effect, and NaN where p exceeds 0.05 uncorrected
 * @param zeroPoint for t, the reliability at which the corrected effect is zero; 0 where the
 *     correction strengthens it, and NaN for F
 */
public record BeyondMotion(
    ContrastResult result,
    double reliability,
    Source source,
    double errorInflation,
    double[] tippingPoint,
    double[] zeroPoint) {
  /** From this {@link #errorInflation} the test loses most effects that were just significant. */
  private static final double HIDING_INFLATION = 1.5;

  /** Where a reliability came from. */
  public enum Source {
    /** The user. */
    GIVEN,
    /** The default for a study of this size. */
    DEFAULT,
    /** Under the default, since the effects resemble motion's and the index may be that poor. */
    LOWERED
  }

  /** Whether the index tracks what is tested so closely that true effects often fail this test. */
  public boolean canHideEffects() {
    return errorInflation >= HIDING_INFLATION;
  }
}
