package org.motionqi.imaging.quality;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Morphology;
import org.motionqi.imaging.anatomy.TestHead;
import org.motionqi.imaging.anatomy.TestHead.Contrast;
import org.motionqi.imaging.anatomy.Tissues;

class DomainCheckTest {
  private static final TestHead HEAD = TestHead.adult(Contrast.T1);

  private static List<String> codes(Volume scan) {
    return DomainCheck.of(scan, Tissues.of(scan)).stream().map(DomainWarning::code).toList();
  }

  private static Grid slices(double factor) {
    Grid grid = HEAD.scan().grid();
    Affine affine = grid.voxelToWorld().times(Affine.scaling(1, 1, factor));
    return new Grid(grid.nx(), grid.ny(), (int) (grid.nz() / factor), affine);
  }

  private static List<String> messages(Volume scan) {
    return DomainCheck.of(scan, Tissues.of(scan)).stream().map(DomainWarning::message).toList();
  }

  @Test
  void aCutAtASlant() {
    assertThat(codes(HEAD.map((p, v) -> p.y() - p.z() > 55 ? 0 : v))).contains("partial_coverage");
    assertThat(codes(HEAD.map((p, v) -> Math.abs(p.z() + 0.4 * p.y()) > 38 ? 0 : v)))
        .contains("partial_coverage");
  }

  @Test
  void defacingThatSparesTheBrainIsNoCut() {
    assertThat(codes(HEAD.map((p, v) -> p.y() - p.z() > 125 ? 0 : v))).isEmpty();
  }

  @Test
  void anIdentityMatrix() {
    Grid grid = HEAD.scan().grid();
    Grid lost = new Grid(grid.nx(), grid.ny(), grid.nz(), Affine.scaling(1, 1, 1));
    assertThat(messages(new Volume(lost, HEAD.scan().data())))
        .anyMatch(message -> message.contains("its matrix is the identity"));
  }

  @Test
  void computedTomographyWithAndWithoutItsOffset() {
    for (int offset : new int[] {0, 1024}) {
      Volume ct =
          HEAD.map((p, v) -> offset + (v > 1200 ? 900 : v > 120 ? 10 + v / 30 : v / 10 - 1000));
      assertThat(DomainCheck.isCt(ct)).isTrue();
    }
    assertThat(DomainCheck.isCt(HEAD.map((p, v) -> v > 1000 ? 255 : v > 120 ? 40 + v / 10 : 0)))
        .isTrue();
    assertThat(DomainCheck.isCt(HEAD.scan())).isFalse();
    assertThat(DomainCheck.isCt(HEAD.map((p, v) -> v - 300))).isFalse();
  }

  @Test
  void aMassIsNamedAndLeftOutOfTheCortex() {
    Vec3 centre = new Vec3(28, 0, 22);
    Volume scan = HEAD.map((p, v) -> p.minus(centre).length() < 24 ? 480 + v % 100 : v);
    assertThat(messages(scan)).anyMatch(message -> message.contains("a mass or lesion"));
    Mask core = HEAD.map((p, v) -> p.minus(centre).length() < 15 ? 1 : 0).above(0.5);
    assertThat(Morphology.intersection(Tissues.of(scan).cortex(), core).count())
        .isLessThan(core.count() / 10);
  }

  @Test
  void aNeckOrABallOfWaterIsNoBrain() {
    Random random = new Random(3);
    Volume ball = HEAD.map((p, v) -> (p.length() < 80 ? 800 : 0) + 40 * random.nextDouble());
    Volume neck =
        HEAD.map((p, v) -> (Math.hypot(p.x(), p.y()) < 60 ? 500 : 0) + 90 * random.nextDouble());
    assertThat(DomainCheck.foundNoBrain(Tissues.of(ball))).isTrue();
    assertThat(DomainCheck.foundNoBrain(Tissues.of(neck))).isTrue();
    assertThat(DomainCheck.foundNoBrain(Tissues.of(HEAD.scan()))).isFalse();
  }

  /** Random intensities throughout the brain, at a scale that no smoothing takes away. */
  private static Volume withoutPattern(Volume scan) {
    Random random = new Random(4);
    Volume noise = Gaussian.smoothMm(HEAD.map((p, v) -> random.nextGaussian()), 2);
    for (int i = 0; i < noise.data().length; i++) {
      noise.data()[i] = HEAD.brain().data()[i] ? 800 + 900 * noise.data()[i] : scan.data()[i];
    }
    return noise;
  }

  @Test
  void aBrainThatShowsNoTissuesIsKnownByItsSkullOrItsShape() {
    for (Volume scan : List.of(HEAD.scan(), HEAD.stripped())) {
      Tissues tissues = Tissues.of(withoutPattern(scan));
      assertThat(tissues.findings().agreement()).isLessThan(0.05);
      assertThat(DomainCheck.foundNoBrain(tissues)).isFalse();
      assertThat(Morphology.dice(tissues.brain(), HEAD.brain())).isGreaterThan(0.9);
      assertThat(Morphology.dice(tissues.cortex(), HEAD.cortex())).isGreaterThan(0.75);
    }
  }

  @Test
  void aMaskedPhantomWithInsertsIsNoStrippedBrain() {
    Random random = new Random(3);
    for (boolean round : new boolean[] {true, false}) {
      Volume phantom =
          HEAD.map(
              (p, v) -> {
                boolean bottle = Math.hypot(p.x(), p.y()) < 58 && Math.abs(p.z()) < 60;
                double insert = Math.sin(p.x() / 5) > 0.8 && Math.sin(p.y() / 5) > 0.8 ? 150 : 800;
                return (round ? p.length() < 70 : bottle) ? insert + 40 * random.nextDouble() : 0;
              });
      assertThat(DomainCheck.foundNoBrain(Tissues.of(phantom))).isTrue();
    }
  }

  @Test
  void zeroFillingBeyondWhatTheNetworkSeesIsNoFault() {
    TestHead small = TestHead.of(Contrast.T1, 0.3, 1);
    Grid grid = small.scan().grid();
    Affine halved = grid.voxelToWorld().times(Affine.scaling(0.5, 1, 1));
    Grid fine = new Grid(2 * grid.nx(), grid.ny(), grid.nz(), halved);
    assertThat(codes(Resample.linear(small.scan(), fine)))
        .doesNotContain("interpolated_or_denoised");
  }

  @Test
  void anOrdinaryHeadHasNoWarning() {
    assertThat(codes(HEAD.scan())).isEmpty();
  }

  @Test
  void otherContrast() {
    assertThat(codes(TestHead.adult(Contrast.FLAIR).scan())).contains("not_t1");
  }

  @Test
  void thickSlices() {
    Volume scan = Resample.nearest(HEAD.scan(), slices(2));
    assertThat(DomainCheck.of(scan, Tissues.of(scan)))
        .singleElement()
        .satisfies(warning -> assertThat(warning.code()).isEqualTo("thick_slices"))
        .satisfies(warning -> assertThat(warning.message()).contains("3.2 mm"));
  }

  @Test
  void partialCoverageEvenAfterPadding() {
    Volume cut = HEAD.withoutTop(25);
    assertThat(codes(cut)).contains("partial_coverage");
    assertThat(codes(cut.crop(HEAD.scan().grid().box()))).contains("partial_coverage");
  }

  @Test
  void smoothedOrUpsampled() {
    String code = "interpolated_or_denoised";
    assertThat(codes(Gaussian.smoothVoxels(HEAD.scan(), new Vec3(1, 1, 1)))).contains(code);
    assertThat(codes(Resample.linear(HEAD.scan(), slices(0.35)))).contains(code);
    assertThat(codes(Resample.nearest(HEAD.scan(), slices(0.7)))).contains(code);
  }

  @Test
  void aWrongVoxelSize() {
    Grid grid = HEAD.scan().grid();
    Grid shrunk = Grid.isotropic(grid.nx(), grid.ny(), grid.nz(), 0.16);
    assertThat(codes(new Volume(shrunk, HEAD.scan().data()))).contains("implausible_mask");
  }

  @Test
  void whatIsNoHeadIsWarnedOfOrRefused() {
    Random random = new Random(5);
    for (int round = 0; round < 40; round++) {
      Grid grid =
          new Grid(
              4 + random.nextInt(24),
              4 + random.nextInt(24),
              4 + random.nextInt(24),
              Affine.scaling(0.3 + random.nextDouble(), -0.5, 0.3 + 2 * random.nextDouble()));
      Volume scan = Volume.zeros(grid);
      double filled = Math.pow(10, -(round % 4));
      for (int i = 0; i < scan.data().length; i++) {
        scan.data()[i] =
            random.nextDouble() < filled ? (float) (random.nextGaussian() + round % 3 * 3) : 0;
      }
      try {
        Tissues tissues = Tissues.of(scan);
        assertThat(DomainCheck.of(scan, tissues))
            .extracting(DomainWarning::code)
            .contains("implausible_mask");
        assertThat(ClassicIndices.of(scan, tissues).tenengrad() < 0).isFalse();
      } catch (MotionqiException refusal) {
        assertThat(refusal).hasMessageContaining("no head can be found");
      }
    }
  }
}
