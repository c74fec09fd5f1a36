package org.motionqi.imaging.anatomy;

import java.util.Arrays;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;

/** A fine histogram of the values in a mask, for quantiles and thresholds. */
final class Levels {
  private static final int BINS = 1024;
  private static final int SAMPLED_VOXELS = 1_000_000;

  private final int[] counts = new int[BINS];
  private final double binWidth;
  private final int total;

  /** Counts values from zero to a top; those beyond go to the end bins. */
  Levels(Volume volume, Mask mask, double top) {
    binWidth = top / BINS;
    float perUnit = (float) (1 / binWidth);
    float[] values = volume.data();

    Runs.forEach(
        mask.data(),
        (first, end) -> {
          for (int i = first; i < end; i++) {
            counts[Math.max(0, Math.min(BINS - 1, (int) (values[i] * perUnit)))]++;
          }
        });
    total = Arrays.stream(counts).sum();
  }

  /** The value under which a fraction of the voxels lie; zero if there are none. */
  double quantile(double fraction) {
    double left = fraction * total;
    for (int bin = 0; bin < BINS; bin++) {
      if (counts[bin] > 0 && left <= counts[bin]) {
        return (bin + left / counts[bin]) * binWidth;
      }
      left -= counts[bin];
    }
    return 0;
  }

  /** The fraction of the voxels that lie under a value; zero if there are none. */
  double shareBelow(double value) {
    double count = 0;
    for (int bin = 0; bin < BINS; bin++) {
      count += counts[bin] * Math.max(0, Math.min(1, value / binWidth - bin));
    }
    return count / Math.max(1, total);
  }

  /** The mean of the values between two levels; their midpoint if there are none. */
  double meanBetween(double low, double high) {
    double sum = 0;
    double count = 0;
    for (int bin = 0; bin < BINS; bin++) {
      double share = Math.min(high / binWidth, bin + 1) - Math.max(low / binWidth, bin);
      if (share > 0) {
        sum += share * counts[bin] * (bin + 0.5) * binWidth;
        count += share * counts[bin];
      }
    }
    return count > 0 ? sum / count : (low + high) / 2;
  }

  /** The level midway between the means of the values on its two sides (two-class k-means). */
  double split(double low, double high) {
    double level = meanBetween(low, high);
    for (int round = 0; round < 30; round++) {
      level = (meanBetween(low, level) + meanBetween(level, high)) / 2;
    }
    return level;
  }

  /**
   * The value under which a fraction of a scan's finite, non-zero voxels lie, to within 1%,
   * whatever their range; zero if there are none.
   */
  static float roughQuantile(int[] floatHistogram, double fraction) {
    long total = 0;
    for (int count : floatHistogram) {
      total += count;
    }
    double left = fraction * total;
    for (int rank = 0; rank < floatHistogram.length; rank++) {
      int bin = rank < 0x8000 ? 0xffff - rank : rank - 0x8000;
      left -= floatHistogram[bin];
      if (left < 0) {
        return Float.intBitsToFloat(bin << 16);
      }
    }
    return 0;
  }

  /** The share of all voxels that a {@link #floatHistogram} shows to be negative. */
  static double negativeShare(int[] floatHistogram, int voxels) {
    long negative = Arrays.stream(floatHistogram, 0x8000, 0x10000).asLongStream().sum();
    return (double) negative * (voxels / SAMPLED_VOXELS | 1) / voxels;
  }

  /** Counts a sample of the finite, non-zero values by the first 16 bits of their binary form. */
  static int[] floatHistogram(float[] values) {
    int[] histogram = new int[1 << 16];
    // An odd step meets every phase of a grid's rows.
    int step = values.length / SAMPLED_VOXELS | 1;
    for (int i = 0; i < values.length; i += step) {
      float value = values[i];
      if (value != 0 && Float.isFinite(value)) {
        histogram[Float.floatToRawIntBits(value) >>> 16]++;
      }
    }
    return histogram;
  }
}
