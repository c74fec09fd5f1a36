package org.motionqi.imaging.quality;

import java.util.Locale;

/**
 * One way in which a scan differs from those that the shipped model was trained on.
 *
 * @param message a plain sentence with what was found and what follows from it
 */
public record DomainWarning(Kind kind, String message) {
  /** What can be wrong. */
  public enum Kind {
    NOT_T1,
    THICK_SLICES,
    PARTIAL_COVERAGE,
    INTERPOLATED_OR_DENOISED,
    /** What was found is no ordinary brain: a doubtful header, an odd size or pattern, a mass. */
    IMPLAUSIBLE_MASK
  }

  /** A short, stable name for tables, such as {@code thick_slices}. */
  public String code() {
    return kind.name().toLowerCase(Locale.ROOT);
  }
}
