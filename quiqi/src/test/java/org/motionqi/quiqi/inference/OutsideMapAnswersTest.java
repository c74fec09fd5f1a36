package org.motionqi.quiqi.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Vec3;
import org.motionqi.quiqi.internal.VoxelSpace;

/** Holds the statistics of maps to what {@code answers.py} prints. */
class OutsideMapAnswersTest {
  @Test
  void peaksOfRandomFieldsAreThoseOfNipy() {
    Grid grid = Grid.isotropic(51, 51, 51, 1);
    Smoothness cube = new Smoothness(grid, new Lattice(Cohort.box(grid)), new Vec3(10, 10, 10));
    assertThat(new RandomField(1, 20, cube).peakP(6))
        .isCloseTo(0.03155605317877874, withinPercentage(1e-4));
    assertThat(new RandomField(3, 25, cube).peakP(16))
        .isCloseTo(0.05302638179836627, withinPercentage(1e-4));
  }

  @Test
  void tfceIsThatOfWorkbench() {
    float[] map = new float[12];
    for (int i = 0; i < map.length; i++) {
      map[i] = (i * 7 % 12 - 4) / 2f;
    }
    VoxelSpace space = new VoxelSpace(Cohort.box(Grid.isotropic(3, 2, 2, 2)));
    assertThat(new Tfce(space.nearestNeighbours()).enhance(map))
        .containsExactly(
            new double[] {
              -7.54247, 3.18198, -0.94281, 14.73139, -0.00000, 40.54079, 0.94281, -3.18198, 7.66032,
              -0.11785, 25.57370, 0.23570
            },
            within(1e-4));
  }
}
