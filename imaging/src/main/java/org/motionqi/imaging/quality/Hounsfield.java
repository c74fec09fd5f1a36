package org.motionqi.imaging.quality;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.motionqi.imaging.Volume;

/** Knows CT by its scale, on which air and soft tissue each have a narrow range 1,000 apart. */
final class Hounsfield {
  private static final int SAMPLED_VOXELS = 10_000;

  /** What scanners add to store the scale without a sign. */
  private static final double OFFSET = 1024;

  private Hounsfield() {}

  static boolean fits(Volume scan) {
    float[] values = scan.data();
    SplittableRandom random = new SplittableRandom(0);
    double[] sample = new double[SAMPLED_VOXELS];
    Arrays.setAll(sample, i -> values[random.nextInt(values.length)]);
    // MRI has air at zero too, so a shifted scale also has to show bone.
    return fits(sample, 0) || (fits(sample, OFFSET) && share(sample, OFFSET + 400, 5000) > 0.005);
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
