package org.motionqi.imaging.quality;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.OptionalDouble;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Intensities;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Tissues;

/**
 * Image-quality indices that need no model. Intensities are divided by the brain's median, so none
 * depends on the scan's scale, nor on the order of its axes. All do depend on voxel size, noise,
 * contrast and smoothing: compare them within one protocol only.
 */
public final class ClassicIndices {
  private static final int FEWEST_AIR_VOXELS = 1000;

  private final double tenengrad;
  private final double averageEdgeStrength;
  private final OptionalDouble backgroundNoise;

  private ClassicIndices(double tenengrad, double edgeStrength, OptionalDouble backgroundNoise) {
    this.tenengrad = tenengrad;
    this.averageEdgeStrength = edgeStrength;
    this.backgroundNoise = backgroundNoise;
  }

  /** Measures a scan in the brain and the air that its tissue estimate found. */
  public static ClassicIndices of(Volume scan, Tissues tissues) {
    return of(scan, tissues.brain(), tissues.air());
  }

  /** Measures a scan in given masks on its grid. The air may be empty. */
  public static ClassicIndices of(Volume scan, Mask brain, Mask air) {
    BrainImage image = BrainImage.of(scan, brain);
    Gradient gradient = new Gradient(image);
    return new ClassicIndices(
        gradient.meanSquare(), gradient.edgeStrength(), noise(scan, air, image.median()));
  }

  /**
   * The mean of |∇I|² over the brain, in 1/mm², by the three-dimensional Sobel operator. Blurring
   * and motion lower it. NaN if no voxel has all its neighbours in the brain.
   */
  public double tenengrad() {
    return tenengrad;
  }

  /**
   * The RMS of |∇I| on edges, in 1/mm. An edge is a voxel where |∇I| is above its RMS over the
   * brain, and is a maximum along the axis on which the gradient is steepest. Blurring and motion
   * lower it. NaN if there is no edge.
   */
  public double averageEdgeStrength() {
    return averageEdgeStrength;
  }

  /**
   * The SD of the air around the head, with its highest 0.1% clipped. Noise and ghosts raise it.
   * Absent if the background was removed.
   */
  public OptionalDouble backgroundNoise() {
    return backgroundNoise;
  }

  private static OptionalDouble noise(Volume scan, Mask air, double median) {
    if (!scan.grid().matches(air.grid())) {
      throw new IllegalArgumentException("The air is not on the scan's grid");
    }
    FloatBuffer values = FloatBuffer.allocate(air.count());
    Runs.forEach(
        air.data(),
        (first, end) -> {
          for (int i = first; i < end; i++) {
            if (Float.isFinite(scan.data()[i])) {
              values.put(scan.data()[i]);
            }
          }
        });
    int count = values.position();
    if (count < FEWEST_AIR_VOXELS) {
      return OptionalDouble.empty();
    }
    Volume list = new Volume(Grid.isotropic(count, 1, 1, 1), Arrays.copyOf(values.array(), count));
    double ceiling = Intensities.percentile(list, 99.9);
    double sum = 0;
    double squares = 0;
    for (float value : list.data()) {
      double relative = Math.min(value, ceiling) / median;
      sum += relative;
      squares += relative * relative;
    }
    double sd = Math.sqrt(squares / count - Math.pow(sum / count, 2));
    return sd > 1e-5 ? OptionalDouble.of(sd) : OptionalDouble.empty();
  }
}
