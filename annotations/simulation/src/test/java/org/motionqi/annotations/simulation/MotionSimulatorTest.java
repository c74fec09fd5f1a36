package org.motionqi.annotations.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.motionqi.annotations.phantom.Phantom;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Intensities;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Volume;

class MotionSimulatorTest {
  private static final Phantom HEAD = Phantom.builder(1).headScale(0.5).voxelSizeMm(2).build();
  private static final MotionSimulator SIMULATOR = new MotionSimulator(HEAD.scan());
  private static final Acquisition PLAIN = Acquisition.plain(Axis.POSTERIOR_ANTERIOR);

  private static double level(Simulation simulation) {
    return Intensities.percentile(simulation.level(), HEAD.brain(), 50);
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void artefactAndSeverityRiseWithTheAmplitude(Family family) {
    double lastLevel = 0;
    double lastSeverity = 0;
    for (double degrees : new double[] {0.3, 1, 2.5}) {
      Simulation simulation = SIMULATOR.simulate(Trajectory.random(family, degrees, 3), PLAIN, 0);
      assertThat(level(simulation)).isGreaterThan(1.3 * lastLevel);
      assertThat(simulation.severityMm()).isGreaterThan(2 * lastSeverity);
      assertThat(simulation.still()).isSameAs(HEAD.scan());
      lastLevel = level(simulation);
      lastSeverity = simulation.severityMm();
    }
  }

  @Test
  void motionIsTheOnlyDifferenceBetweenAScanAndItsTwin() {
    Acquisition rough =
        PLAIN.withAcceleration(2).withPartialFourier(0.75).withShading(0.3).withNoise(0.03);
    for (Acquisition acquisition : List.of(rough, rough.withPartialFourier(1))) {
      Simulation pair = SIMULATOR.simulate(Trajectory.random(Family.NOD, 1e-4, 1), acquisition, 5);
      assertThat(level(pair)).isLessThan(1e-4);
      assertThat(pair.still().data()).isNotEqualTo(HEAD.scan().data());
    }
  }

  @Test
  void theNoiseOfTheScanDoesNotMoveWithTheHead() {
    Grid grid = Grid.isotropic(40, 40, 40, 2);
    Volume clean = Volume.zeros(grid);
    Volume noisy = Volume.zeros(grid);
    Random random = new Random(1);
    int[] ball =
        IntStream.range(0, grid.voxelCount())
            .filter(i -> Math.hypot(Math.hypot(i % 40 - 20, i / 40 % 40 - 20), i / 1600 - 20) < 17)
            .toArray();
    for (int i : ball) {
      clean.data()[i] = 100;
      noisy.data()[i] = (float) (100 + 3 * random.nextGaussian());
    }
    Trajectory nods = Trajectory.random(Family.FIDGET, 8, 2);
    float[] with = new MotionSimulator(noisy).simulate(nods, PLAIN, 0).moved().data();
    float[] without = new MotionSimulator(clean).simulate(nods, PLAIN, 0).moved().data();
    double kept = 0;
    double power = 0;
    for (int i : ball) {
      double noise = noisy.data()[i] - clean.data()[i];
      kept += noise * (with[i] - without[i]);
      power += noise * noise;
    }
    assertThat(kept / power).isBetween(0.9, 1.02);
  }

  @Test
  void noiseHasTheStatedSizeAndGrowsWithAcceleration() {
    Acquisition noisy = PLAIN.withNoise(0.02).withAcceleration(4);
    Volume still = SIMULATOR.simulate(Trajectory.random(Family.NOD, 0, 1), noisy, 5).still();
    double variance =
        IntStream.range(0, still.data().length)
            .filter(i -> HEAD.whiteMatter().data()[i])
            .mapToDouble(i -> Math.pow(still.data()[i] - HEAD.scan().data()[i], 2))
            .average()
            .orElseThrow();
    assertThat(Math.sqrt(variance) / BrightTissue.of(HEAD.scan())).isCloseTo(0.04, within(0.002));
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void everyTrajectoryMovesAndIsStillAtTheCentreOfKSpace(Family family) {
    for (int seed = 0; seed < 50; seed++) {
      for (int centre : new int[] {0, 60, 90}) {
        List<Pose> poses = Trajectory.random(family, 2, seed).poses(180, centre);
        assertThat(poses.get(centre)).isEqualTo(Pose.STILL);
        assertThat(poses.stream().mapToDouble(p -> p.rotationDegrees().length()).max().orElse(0))
            .isBetween(0.999, 4.0);
      }
    }
  }

  @Test
  void aNodOfNearlyFullSizeFallsNearTheCentreOfKSpace() {
    for (int seed = 0; seed < 200; seed++) {
      List<Pose> near = Trajectory.random(Family.NOD, 2, seed).poses(200, 100).subList(60, 141);
      assertThat(near.stream().mapToDouble(p -> p.rotationDegrees().length()).max().orElse(0))
          .isGreaterThan(1.75);
    }
  }

  @Test
  void theResultDoesNotDependOnHowTheAxesAreStored() {
    Grid ras = HEAD.scan().grid();
    Affine swap = Affine.ofRows(0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0);
    Grid stored = new Grid(ras.ny(), ras.nz(), ras.nx(), ras.voxelToWorld().times(swap));
    Trajectory nod = Trajectory.random(Family.NOD, 3, 2);
    Volume other =
        new MotionSimulator(Resample.nearest(HEAD.scan(), stored)).simulate(nod, PLAIN, 0).moved();
    Simulation direct = SIMULATOR.simulate(nod, PLAIN, 0);
    Simulation both = new Simulation(direct.moved(), Resample.nearest(other, ras), List.of(), 1000);
    assertThat(level(both)).isLessThan(0.1 * level(direct));
  }

  @Test
  void aSyntheticScalpAddsGhostsAndIsRemovedAgain() {
    Volume brain = Nuisance.STRIPPING.apply(HEAD.scan(), HEAD.brain(), 0).scan();
    assertThat(MotionSimulator.looksStripped(brain)).isTrue();
    assertThat(MotionSimulator.looksStripped(HEAD.scan())).isFalse();
    Trajectory nod = Trajectory.random(Family.NOD, 3, 2);
    Simulation covered = MotionSimulator.withScalp(brain, 1).simulate(nod, PLAIN, 0);
    Mask positive = covered.moved().above(0);
    assertThat(positive.data()).isEqualTo(HEAD.brain().data());
    Volume bare = new MotionSimulator(brain).simulate(nod, PLAIN, 0).moved();
    assertThat(level(new Simulation(covered.moved(), bare, List.of(), 1000))).isGreaterThan(0.01);
  }

  @Test
  void theSyntheticScalpIsBrightAndLiesBeyondADarkSkull() {
    Volume brain = Nuisance.STRIPPING.apply(HEAD.scan(), HEAD.brain(), 0).scan();
    Volume head = SyntheticScalp.around(brain, 1000, 1);
    int y = head.grid().ny() / 2;
    int z = (int) head.grid().voxelToWorld().inverse().apply(0, 0, 0).z();
    int edge = HEAD.brain().bounds().x();
    assertThat(head.get(edge - 1, y, z)).isBetween(1f, 200f);
    assertThat(IntStream.range(0, edge).mapToDouble(x -> head.get(x, y, z)).max().orElse(0))
        .isBetween(770.0, 2860.0); // the range of fat and its grain
    assertThat(head.get(0, y, z)).isZero();
  }

  @Test
  void oneSeedGivesOneResultOnAnyThread() {
    List<float[]> results =
        IntStream.range(0, 3)
            .parallel()
            .mapToObj(
                i ->
                    SIMULATOR.simulate(
                        Trajectory.random(Family.SHAKE, 2, 4), Acquisition.random(4), 4))
            .map(simulation -> simulation.moved().data())
            .toList();
    assertThat(results).allSatisfy(data -> assertThat(data).isEqualTo(results.get(0)));
  }

  @Test
  void valuesThatAreNotFiniteDoNotSpread() {
    float[] data = HEAD.scan().data().clone();
    data[data.length / 2] = Float.NaN;
    Volume moved =
        new MotionSimulator(new Volume(HEAD.scan().grid(), data))
            .simulate(Trajectory.random(Family.JERK, 2, 1), PLAIN, 0)
            .moved();
    assertThat(moved.above(-1).count()).isEqualTo(data.length);
  }

  @Test
  void refusesBlankScansAndImpossibleSettings() {
    assertThatThrownBy(() -> new MotionSimulator(Volume.zeros(HEAD.scan().grid())))
        .isInstanceOf(MotionqiException.class);
    assertThatThrownBy(() -> Trajectory.random(Family.NOD, Double.NaN, 0))
        .hasMessageContaining("0 to 20");
    assertThatThrownBy(() -> PLAIN.withAcceleration(9)).hasMessageContaining("from 1 to 4, not 9.");
  }
}
