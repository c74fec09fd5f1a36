package org.motionqi.imaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class ConformingTest {
  @Test
  void aPartIsThatPartOfTheWholeInAnyVoxelSizeAndAxisOrder() {
    SplittableRandom random = new SplittableRandom(1);
    double[] sizes = {0.6, 0.99, 1, 1.33, 3};
    for (int trial = 0; trial < 60; trial++) {
      double[] rows = new double[12];
      for (int row = 0; row < 3; row++) {
        rows[4 * row + (row + trial) % 3] =
            sizes[random.nextInt(sizes.length)] * (random.nextBoolean() ? 1 : -1);
      }
      Volume volume = Volume.zeros(new Grid(19, 22, 17, Affine.ofRows(rows)));
      for (int i = 0; i < volume.data().length; i++) {
        volume.data()[i] = random.nextFloat();
      }
      Volume whole = Resample.conform(volume, 1);
      Box part =
          new Box(random.nextInt(8), random.nextInt(8), random.nextInt(8), 9, 1 + trial, 3)
              .intersect(whole.grid().box());
      Volume found = Conforming.part(volume, 1, part, values -> {});
      assertThat(found.grid().matches(whole.grid().crop(part))).isTrue();
      assertThat(found.data()).isEqualTo(whole.crop(part).data());
    }
  }
}
