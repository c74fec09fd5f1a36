package org.motionqi.model.network;

import java.util.Locale;

/** The numbers in which a network holds its features and filters. Sums are always float32. */
public enum Precision {
  FLOAT32,
  /** Eight significant bits, at twice the speed where the processor has AVX-512 BF16. */
  BFLOAT16;

  /** The name in provenance files. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** How many floats hold the bits of so many features. */
  public int floatsFor(int features) {
    return this == FLOAT32 ? features : (features + 1) / 2;
  }

  /**
   * Weights as this precision holds them. Each takes on the rounding error of the one before it, so
   * that a filter keeps its sum. Features are smooth and positive, so a changed sum would shift the
   * whole map, whereas their own rounding averages out.
   */
  public float[] rounded(float[] weights) {
    if (this == FLOAT32) {
      return weights;
    }
    float[] rounded = new float[weights.length];
    float error = 0;
    for (int i = 0; i < rounded.length; i++) {
      float wanted = weights[i] + error;
      rounded[i] = Float.intBitsToFloat((Float.floatToRawIntBits(wanted) + 0x8000) & 0xffff0000);
      error = wanted - rounded[i];
    }
    return rounded;
  }
}
