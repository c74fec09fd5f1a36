package org.motionqi.imaging;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Exact percentiles of a volume's finite values, in two passes and without a copy.
 *
 * <p>The p-th percentile of n sorted values lies at rank (n − 1) p / 100, counted from zero and
 * interpolated linearly, as in NumPy and R. It is NaN if there is no finite value.
 */
public final class Intensities {
  private static final int BINS = 1 << 16;

  private Intensities() {}

  /** A percentile, from 0 to 100, inside a mask on the volume's grid. */
  public static double percentile(Volume volume, Mask mask, double percent) {
    return percentiles(volume, mask, percent)[0];
  }

  /** A percentile, from 0 to 100, of the whole volume. */
  public static double percentile(Volume volume, double percent) {
    return select(volume.data(), null, percent)[0];
  }

  /** Several percentiles inside a mask, for the price of one. */
  public static double[] percentiles(Volume volume, Mask mask, double... percents) {
    if (!volume.grid().matches(mask.grid())) {
      throw new IllegalArgumentException("The mask is not on the volume's grid");
    }
    return select(volume.data(), mask.data(), percents);
  }

  /**
   * Radix selection: counts the upper 16 bits of all keys, then the lower 16 where a rank falls.
   */
  private static double[] select(float[] values, boolean @Nullable [] inside, double... percents) {
    int[] coarse = new int[BINS];
    forEachRun(
        values,
        inside,
        (first, end) -> {
          for (int i = first; i < end; i++) {
            coarse[key(values[i]) >>> 16]++;
          }
        });
    // The keys of what is not finite lie at the two ends.
    Arrays.fill(coarse, 0, (key(Float.NEGATIVE_INFINITY) >>> 16) + 1, 0);
    Arrays.fill(coarse, key(Float.POSITIVE_INFINITY) >>> 16, BINS, 0);
    int count = Arrays.stream(coarse).sum();
    int[][] fine = new int[BINS][];
    double[] ranks = new double[percents.length];
    for (int p = 0; p < percents.length; p++) {
      if (!(percents[p] >= 0 && percents[p] <= 100)) {
        throw new IllegalArgumentException("A percentile lies in 0 to 100, not at " + percents[p]);
      }
      ranks[p] = count == 0 ? Double.NaN : (count - 1) * (percents[p] / 100);
      if (count > 0) {
        fine[find(coarse, (int) ranks[p]).bin()] = new int[BINS];
        fine[find(coarse, (int) Math.ceil(ranks[p])).bin()] = new int[BINS];
      }
    }
    if (count == 0) {
      return ranks;
    }
    forEachRun(
        values,
        inside,
        (first, end) -> {
          for (int i = first; i < end; i++) {
            int key = key(values[i]);
            int[] bins = fine[key >>> 16];
            if (bins != null) {
              bins[key & 0xffff]++;
            }
          }
        });
    double[] out = new double[ranks.length];
    for (int p = 0; p < ranks.length; p++) {
      double low = valueAt(coarse, fine, (int) ranks[p]);
      double high = valueAt(coarse, fine, (int) Math.ceil(ranks[p]));
      out[p] = low + (high - low) * (ranks[p] - Math.floor(ranks[p]));
    }
    return out;
  }

  private static void forEachRun(float[] values, boolean @Nullable [] inside, Runs.Reader reader) {
    if (inside == null) {
      reader.read(0, values.length);
    } else {
      Runs.forEach(inside, reader);
    }
  }

  /** Bits whose unsigned order is the order of the numbers. */
  private static int key(float value) {
    int bits = Float.floatToRawIntBits(value);
    return bits ^ ((bits >> 31) | Integer.MIN_VALUE);
  }

  private static float valueAt(int[] coarse, int[][] fine, int rank) {
    Place upper = find(coarse, rank);
    int key = (upper.bin() << 16) | find(fine[upper.bin()], upper.rankInBin()).bin();
    return Float.intBitsToFloat(key < 0 ? key ^ Integer.MIN_VALUE : ~key);
  }

  private record Place(int bin, int rankInBin) {}

  private static Place find(int[] counts, int rank) {
    int bin = 0;
    int left = rank;
    while (left >= counts[bin]) {
      left -= counts[bin++];
    }
    return new Place(bin, left);
  }
}
