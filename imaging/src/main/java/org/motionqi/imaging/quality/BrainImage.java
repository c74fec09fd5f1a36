package org.motionqi.imaging.quality;

import org.motionqi.imaging.Box;
import org.motionqi.imaging.Intensities;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;

/**
 * A scan cropped to its brain and divided by the brain's median. Everything else is NaN, so that no
 * filter sees the edge that skull stripping leaves; so are hot voxels.
 */
record BrainImage(Volume volume, Mask brain, double median) {
  private static final float HOTTEST = 5;

  static BrainImage of(Volume scan, Mask brain) {
    if (!scan.grid().matches(brain.grid())) {
      throw new IllegalArgumentException("The brain mask is not on the scan's grid");
    }
    Box box = brain.bounds().grow(1);
    Volume part = scan.crop(box);
    Mask inside = brain.crop(box);
    double median = Math.abs(Intensities.percentile(part, inside, 50));
    float[] values = part.data();
    inside.fillOutside(values, Float.NaN);
    Runs.forEach(
        inside.data(),
        (first, end) -> {
          for (int i = first; i < end; i++) {
            float value = (float) (values[i] / median);
            values[i] = values[i] != 0 && Math.abs(value) < HOTTEST ? value : Float.NaN;
          }
        });

    return new BrainImage(part, inside, median);
  }
}
