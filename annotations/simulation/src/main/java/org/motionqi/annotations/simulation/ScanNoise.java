package org.motionqi.annotations.simulation;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.motionqi.imaging.SeparableFilter;
import org.motionqi.imaging.Volume;

/**
 * The noise that a scan already has. It arises in the receiver, and so must not move with the head.
 * If it did, the magnitude image would lose half of its power in each plane of k-space that moved,
 * and a network could learn that mark, which real motion does not leave.
 */
final class ScanNoise {
  private static final float[] BINOMIAL = {0.25f, 0.5f, 0.25f};
  private static final float[] WIDER = {1 / 16f, 0.25f, 0.375f, 0.25f, 1 / 16f};
  private static final int SAMPLE_STEP = 61;

  private final Volume head;
  private final float[] noise;

  /**
   * Estimates it by Wiener's rule: the finest detail, times the share of its local power that noise
   * explains. The power of noise is the median of that power in tissue.
   */
  ScanNoise(Volume scan, double leastTissue) {
    float[] values = scan.data();
    noise = smooth(scan, BINOMIAL);
    float[] squares = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      noise[i] = values[i] - noise[i];
      squares[i] = noise[i] * noise[i];
    }
    float[] power = smooth(new Volume(scan.grid(), squares), WIDER);
    double[] sample =
        IntStream.range(0, values.length / SAMPLE_STEP)
            .map(i -> i * SAMPLE_STEP)
            .filter(i -> values[i] > leastTissue)
            .mapToDouble(i -> power[i])
            .sorted()
            .toArray();
    float typical = sample.length == 0 ? 0 : (float) sample[sample.length / 2];
    float[] rest = squares;
    for (int i = 0; i < values.length; i++) {
      noise[i] *= values[i] == 0 ? 0 : power[i] <= typical ? 1 : typical / power[i];
      rest[i] = values[i] - noise[i];
    }
    head = new Volume(scan.grid(), rest);
  }

  /** Thick slices are smoothed each on its own. */
  private static float[] smooth(Volume volume, float[] kernel) {
    float[][] kernels = {kernel, kernel, kernel};
    ThickSlices.axisOf(volume.grid())
        .ifPresent(across -> kernels[across.voxelAxis(volume.grid())] = new float[] {1});
    return SeparableFilter.apply(volume, kernels[0], kernels[1], kernels[2]).data();
  }

  /** The scan without its noise. */
  Volume head() {
    return head;
  }

  /** Puts the noise back into the magnitude of an image of the head, and returns that image. */
  Encoder.Image restore(Encoder.Image image) {
    float[] re = image.re();
    float[] im = image.im();
    for (int i = 0; i < noise.length; i++) {
      re[i] = (float) Math.sqrt(re[i] * re[i] + im[i] * im[i]) + noise[i];
    }
    Arrays.fill(im, 0);
    return image;
  }
}
