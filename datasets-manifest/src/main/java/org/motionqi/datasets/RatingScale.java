package org.motionqi.datasets;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the user says about a scale of ratings. {@link Ratings} says what holds otherwise. */
public final class RatingScale {
  /** What a higher number says about a scan. */
  public enum Higher {
    BETTER,
    WORSE
  }

  final @Nullable Higher higher;
  final List<String> levels;
  final @Nullable String failFrom;

  private final Declarations declared;

  private RatingScale(
      @Nullable Higher higher,
      List<String> levels,
      @Nullable String failFrom,
      Declarations declared) {
    this.declared = declared;
    this.higher = higher;
    this.levels = List.copyOf(levels);
    this.failFrom = failFrom;
  }

  /** A scale of which nothing is stated. */
  public static RatingScale unstated() {
    return new RatingScale(null, List.of(), null, Declarations.NONE);
  }

  /** States the direction of numeric ratings. */
  public RatingScale withHigher(@Nullable Higher value) {
    return new RatingScale(value, levels, failFrom, declared);
  }

  /** States all ratings that can occur, from best to worst. */
  public RatingScale withLevels(List<String> bestToWorst) {
    return new RatingScale(higher, bestToWorst, failFrom, declared);
  }

  /** States the mildest rating that fails; all worse ones fail too. */
  public RatingScale withFailFrom(@Nullable String rating) {
    return new RatingScale(higher, levels, rating, declared);
  }

  /**
   * States the codes for no answer, as {@code 99} or {@code COLUMN=99}, and the columns that have
   * none.
   */
  public RatingScale withMissing(List<String> codes, List<String> asIs) {
    return new RatingScale(
        higher,
        levels,
        failFrom,
        new Declarations(List.copyOf(codes), List.copyOf(asIs), List.of()));
  }

  /** What {@link #withMissing} stated. */
  public Declarations declared() {
    return declared;
  }
}
