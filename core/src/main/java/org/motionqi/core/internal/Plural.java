package org.motionqi.core.internal;

/** Counts in messages. */
public final class Plural {
  private Plural() {}

  /** "1 scan" or "2 scans", for a noun whose plural adds an s. */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
