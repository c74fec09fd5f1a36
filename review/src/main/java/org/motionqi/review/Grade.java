package org.motionqi.review;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** What a rater has said of a scan. */
enum Grade {
  NONE(0),
  MILD(1),
  SEVERE(2),
  /** Could not be rated, or not be read. */
  SKIPPED(-1),
  /** Not yet rated. */
  OPEN(-1);

  private final int level;

  Grade(int level) {
    this.level = level;
  }

  /** From 0 for no motion to 2. */
  int level() {
    return level;
  }

  boolean isRating() {
    return level >= 0;
  }

  @JsonValue
  String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
