package org.motionqi.datasets.discovery;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.motionqi.core.MotionqiException;

/** The weighting of a structural scan. More may be added. */
public enum ImageContrast {
  T1W("T1w", "T1-weighted"),
  UNIT1("UNIT1", "The uniform T1-weighted image of MP2RAGE"),
  T2W("T2w", "T2-weighted"),
  FLAIR("FLAIR", "T2-weighted, with the fluid suppressed"),
  PDW("PDw", "Proton-density-weighted"),
  MTW("MTw", "Magnetisation-transfer-weighted"),
  T2STARW("T2starw", "T2*-weighted, or gradient echoes of no stated weighting");

  private final String label;
  private final String description;

  ImageContrast(String label, String description) {
    this.label = label;
    this.description = description;
  }

  /** Reads a label in any case, with or without its w; {@code MP2RAGE} is {@link #UNIT1}. */
  public static ImageContrast parse(String text) {
    String name = text.strip().toUpperCase(Locale.ROOT).replace("*", "STAR");
    for (ImageContrast contrast : values()) {
      if (contrast.name().equals(name) || contrast.name().equals(name + "W")) {
        return contrast;
      }
    }
    if (name.equals("MP2RAGE")) {
      return UNIT1;
    }
    throw MotionqiException.usage(
        "'"
            + text
            + "' is not a contrast. Give some of "
            + Arrays.stream(values()).map(ImageContrast::label).collect(Collectors.joining(", "))
            + ".");
  }

  /** The spelling of BIDS, such as {@code T2w}. */
  public String label() {
    return label;
  }

  /** A phrase for readers. */
  public String description() {
    return description;
  }

  /** Whether white matter is the brightest tissue in an adult's brain. */
  public boolean isT1Weighted() {
    return this == T1W || this == UNIT1;
  }
}
