package org.motionqi.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.motionqi.core.Json;
import org.motionqi.core.Progress;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;
import org.motionqi.model.execution.Runtimes;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.Precision;
import org.motionqi.model.network.Preprocessing;
import org.motionqi.model.network.Samples;

class MotionMapperTest {
  private static final Grid GRID = Grid.isotropic(40, 36, 31, 1);
  private static final MapOptions PLAIN = MapOptions.defaults();

  private final MotionModel shipped = MotionModel.shipped();
  private final Volume scan = Volume.zeros(GRID);
  private final Mask brain = new Mask(GRID, new boolean[GRID.voxelCount()]);

  MotionMapperTest() {
    Random random = new Random(1);
    for (int i = 0; i < scan.data().length; i++) {
      double radius = new Vec3(i % 40 - 20, i / 40 % 36 - 18, i / 40 / 36 - 15).length();
      brain.data()[i] = radius < 15;
      scan.data()[i] =
          (float)
              ((radius < 10 ? 100 : radius < 15 ? 60 : 10)
                  + 4 * Math.sin(1.3 * radius)
                  + random.nextGaussian());
    }
  }

  private MotionMap map(MapOptions options, int tileEdge, MotionModel... models) {
    return new MotionMapper(List.of(models), options, tileEdge, false).map(scan, brain, brain);
  }

  @Test
  void theMapDoesNotDependOnTileSizeOverlapOrThreads() {
    float[] whole = map(PLAIN, 96, shipped).probability().data();
    assertThat(IntStream.range(0, whole.length).mapToDouble(i -> whole[i]).distinct().count())
        .isGreaterThan(5000);
    assertSame(map(PLAIN, 18, shipped).probability().data(), whole, 1e-5);
    assertSame(
        map(PLAIN.withOverlap(0.5).withThreads(2), 26, shipped).probability().data(), whole, 1e-5);
  }

  /** Thick, thin and turned voxels, an ROI with holes that reaches the edge, and both executors. */
  @ParameterizedTest
  @CsvSource({"FLOAT32, 1, 1, 1", "FLOAT32, 0.7, 3, -1.3", "PORTABLE, -1.3, 0.8, 1"})
  void theMapIsTheSameWithoutTiles(Backend backend, double x, double y, double z) {
    Grid grid = new Grid(40, 36, 31, Affine.ofRows(0, y, 0, 3, 0, 0, z, -7, x, 0, 0, 2));
    Volume turned = new Volume(grid, scan.data());
    Mask inside = new Mask(grid, brain.data());
    Mask roi = Mask.empty(grid);
    new Random(2).ints(12, 0, grid.voxelCount()).forEach(i -> roi.data()[i] = true);
    roi.data()[0] = true;
    List<MotionModel> models = List.of(shipped);
    float[] tiled =
        new MotionMapper(models, PLAIN, 96, false).map(turned, inside, roi).probability().data();
    assertThat(tiled[0]).isPositive();
    backend.select(Progress.NONE);
    try {
      float[] sparse =
          new MotionMapper(models, PLAIN).map(turned, inside, roi).probability().data();
      assertSame(sparse, tiled, 1e-5);
      MotionMap shared = new MotionMapper(models, PLAIN.withThreads(3)).map(turned, inside, roi);
      assertSame(shared.probability().data(), sparse, 0);
    } finally {
      Backend.CPU.select(Progress.NONE);
    }
  }

  @Test
  void onlyTheDefaultModelRunsInBfloat16AndNeitherThreadsNorTheRoiChangeItsMap() {
    assumeTrue(Runtimes.hasBfloat16(), "this processor lacks bfloat16");
    MotionMapper mapper = new MotionMapper(List.of(shipped), PLAIN);
    assertThat(mapper.precision()).isEqualTo(Precision.BFLOAT16);
    assertThat(new MotionMapper(List.of(MotionModel.shipped("2.0")), PLAIN).precision())
        .isEqualTo(Precision.FLOAT32);
    assertThat(new MotionMapper(List.of(shipped), PLAIN.withMcSamples(2)).precision())
        .isEqualTo(Precision.FLOAT32);

    MotionMap map = mapper.map(scan, brain, brain);
    MotionMap shared =
        new MotionMapper(List.of(shipped), PLAIN.withThreads(3)).map(scan, brain, brain);
    assertSame(shared.probability().data(), map.probability().data(), 0);
    assertThat(mapper.map(scan, brain, scan.above(-100)).meanIn(brain))
        .isCloseTo(map.meanIn(brain), within(1e-6));
  }

  @Test
  void theMapDoesNotDependOnTheIntensityScale() {
    float[] before = map(PLAIN, 96, shipped).probability().data();
    for (int i = 0; i < before.length; i++) {
      scan.data()[i] *= 1e-3f;
    }
    assertSame(map(PLAIN, 96, shipped).probability().data(), before, 1e-4);
  }

  @Test
  void modelsAreAveraged(@TempDir Path folder) {
    Path file = folder.resolve("other.zip");
    new ModelFile(
            "other",
            Preprocessing.standard(),
            Samples.weights(Samples.narrow(Architecture.Style.ADDITIVE, 0), 1),
            Json.mapper().createObjectNode(),
            new float[0])
        .write(file);
    MotionModel other = MotionModel.read(file);
    double first = map(PLAIN, 96, shipped).meanIn(brain);
    double second = map(PLAIN, 96, other).meanIn(brain);
    assertThat(first).isNotCloseTo(second, within(1e-3));
    assertThat(map(PLAIN, 96, shipped, other).meanIn(brain))
        .isCloseTo((first + second) / 2, within(1e-6));
  }

  @Test
  void samplingFollowsTheSeedAndGivesAnUncertainty() {
    assertThat(map(PLAIN, 96, shipped).uncertainty()).isEmpty();
    MapOptions sampled = PLAIN.withMcSamples(3);
    MotionMap map = map(sampled, 18, shipped);
    assertSame(
        map(sampled.withThreads(2), 18, shipped).probability().data(), map.probability().data(), 0);
    assertThat(map(sampled.withSeed(1), 18, shipped).meanIn(brain)).isNotEqualTo(map.meanIn(brain));
    assertThat(map.uncertainty().orElseThrow().data()[GRID.index(20, 18, 15)])
        .isBetween(1e-6f, 0.5f);
  }

  private static void assertSame(float[] actual, float[] expected, double tolerance) {
    assertThat(
            IntStream.range(0, expected.length)
                .mapToDouble(i -> Math.abs(actual[i] - expected[i]))
                .max()
                .orElseThrow())
        .isLessThanOrEqualTo(tolerance);
  }
}
