package org.motionqi.imaging;

import java.util.Arrays;

/** The unbroken stretches of a mask's voxels, which are found many times faster than by a loop. */
public final class Runs {
  private static final boolean[] OUTSIDE = new boolean[4096];
  private static final boolean[] INSIDE = new boolean[OUTSIDE.length];

  private static final float[] ZEROS = new float[OUTSIDE.length];

  static {
    Arrays.fill(INSIDE, true);
  }

  /** Takes the voxels from {@code first} to {@code end − 1}. */
  @FunctionalInterface
  public interface Reader {
    void read(int first, int end);
  }

  private Runs() {}

  /** Hands over each run of true values, in order. */
  public static void forEach(boolean[] mask, Reader reader) {
    for (int first = skip(mask, 0, OUTSIDE); first < mask.length; ) {
      int end = skip(mask, first, INSIDE);
      reader.read(first, end);
      first = skip(mask, end, OUTSIDE);
    }
  }

  /** Hands over each run of values other than zero in a stretch, in order. −0 starts a run too. */
  public static void forEachNonZero(float[] values, int from, int to, Reader reader) {
    for (int at = from; at < to; ) {
      int length = Math.min(ZEROS.length, to - at);
      int differs = Arrays.mismatch(values, at, at + length, ZEROS, 0, length);
      if (differs < 0) {
        at += length;
      } else {
        int first = at + differs;
        at = first + 1;
        while (at < to && values[at] != 0) {
          at++;
        }
        reader.read(first, at);
      }
    }
  }

  private static int skip(boolean[] mask, int from, boolean[] same) {
    for (int at = from; at < mask.length; ) {
      int length = Math.min(same.length, mask.length - at);
      int differs = Arrays.mismatch(mask, at, at + length, same, 0, length);
      if (differs >= 0) {
        return at + differs;
      }
      at += length;
    }
    return mask.length;
  }
}
