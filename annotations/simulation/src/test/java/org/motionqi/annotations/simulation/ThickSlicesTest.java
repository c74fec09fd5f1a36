package org.motionqi.annotations.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.motionqi.annotations.phantom.Phantom;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;

class ThickSlicesTest {
  private static final Grid THIN = Grid.isotropic(30, 31, 32, 1);

  @ParameterizedTest
  @EnumSource(Axis.class)
  void slicesLieWhereTheirHeaderSays(Axis axis) {
    int c = axis.coordinate();
    Volume ramp = Volume.zeros(THIN);
    for (int i = 0; i < ramp.data().length; i++) {
      ramp.data()[i] = new int[] {i % 30, i / 30 % 31, i / 30 / 31}[c];
    }
    Volume stack = new ThickSlices(axis, 3.5, 1).cut(ramp);
    assertThat(ThickSlices.axisOf(stack.grid())).contains(axis);
    assertThat(stack.grid().voxelSizeMm(c)).isEqualTo(4.5);
    assertThat((double) stack.get(2, 3, 4))
        .isCloseTo(stack.grid().voxelToWorld().apply(2, 3, 4).get(c), within(0.03));
  }

  @Test
  void whatLiesInAGapIsNotSeen() {
    Volume sheet = Volume.zeros(THIN);
    sheet.data()[THIN.index(0, 0, 15)] = 1;
    assertThat(new ThickSlices(Axis.INFERIOR_SUPERIOR, 4, 4).cut(sheet).data()).containsOnly(0);
    assertThat(new ThickSlices(Axis.INFERIOR_SUPERIOR, 4, 0).cut(sheet).above(0).count())
        .isPositive();
  }

  @Test
  void coarseCubicVoxelsAreNotSlicesAndSlicesCannotBeCutThinner() {
    assertThat(ThickSlices.axisOf(Grid.isotropic(9, 9, 9, 3))).isEmpty();
    Volume stack = new ThickSlices(Axis.LEFT_RIGHT, 5, 0).cut(Volume.zeros(THIN));
    assertThatThrownBy(() -> new ThickSlices(Axis.LEFT_RIGHT, 3, 0).cut(stack))
        .hasMessageContaining("thick slices already");
  }

  @Test
  void aThickScanIsSimulatedWithItsGhostsInThePlane() {
    Volume thin = Phantom.builder(1).headScale(0.3).build().scan();
    Volume stack = new ThickSlices(Axis.INFERIOR_SUPERIOR, 4, 0).acquire(thin, 1);
    MotionSimulator simulator = new MotionSimulator(stack);
    Acquisition across = Acquisition.plain(Axis.INFERIOR_SUPERIOR).withEchoTrain(8);
    Trajectory nod = Family.FIDGET.draw(5, 1);
    Simulation twins = simulator.simulate(nod, across, 1);
    assertThat(twins.still().data()).isEqualTo(stack.data());
    assertThat(twins.level().above(Simulation.MOTION_LEVEL).count()).isGreaterThan(1000);

    Grid grid = twins.moved().grid();
    Mask one = Mask.empty(grid);
    int voxel = grid.index(grid.nx() / 2, grid.ny() / 2, grid.nz() / 2);
    one.data()[voxel] = true;
    assertThat(twins.level(one).data()[voxel]).isPositive().isEqualTo(twins.level().data()[voxel]);
    assertThat(twins.moved().data())
        .isEqualTo(
            simulator.simulate(nod, across.withPhaseAxis(Axis.LEFT_RIGHT), 1).moved().data());
  }
}
