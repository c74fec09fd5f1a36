package org.motionqi.imaging.quality;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;
import org.motionqi.imaging.Volume;

/**
 * Knows CT by its scale, on which air and soft tissue each have a narrow range 1,000 apart, or,
 * where it was saved as a viewer shows it, by its skull.
 */
final class Hounsfield {
  private static final int SAMPLED_VOXELS = 10_000;

  /** What scanners add to store the scale without a sign. */
  private static final double OFFSET = 1024;

  private static final double LEAST_BONE = 0.2;

  /** With fewer values, an image is a drawing or a set of labels. */
  private static final int FEWEST_GREYS = 30;

  private Hounsfield() {}

  static boolean fits(Volume scan) {
    float[] values = scan.data();
    SplittableRandom random = new SplittableRandom(0);
    double[] sample = new double[SAMPLED_VOXELS];
    Arrays.setAll(sample, i -> values[random.nextInt(values.length)]);
    // MRI has air at zero too, so a shifted scale also has to show bone.
    return fits(sample, 0)
        || (fits(sample, OFFSET) && share(sample, OFFSET + 400, 5000) > 0.005)
        || isWindowed(sample);
  }

  /**
   * A brain window makes all bone equally white. Clipping the brightest MRI voxels touches far
   * fewer.
   */
  private static boolean isWindowed(double[] sample) {
    DoubleSummaryStatistics range = Arrays.stream(sample).summaryStatistics();
    double white = share(sample, range.getMax(), range.getMax());
    double head = 1 - share(sample, range.getMin(), range.getMin());
    return white > LEAST_BONE * head && Arrays.stream(sample).distinct().count() > FEWEST_GREYS;
  }

  private static boolean fits(double[] sample, double water) {
    double soft = share(sample, water - 120, water + 120);
    double between =
        share(sample, water - 850, water - 150) + share(sample, water + 130, water + 350);
    double even = share(sample, water - 40, water + 80);
    return share(sample, water - 1100, water - 900) > 0.1
        && soft > 0.03
        && even > 0.6 * soft
        && between < 0.5 * soft;
  }

  private static double share(double[] sample, double low, double high) {
    return Arrays.stream(sample).filter(v -> v >= low && v <= high).count()
        / (double) sample.length;
  }
}
