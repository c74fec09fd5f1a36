package org.motionqi.model.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.motionqi.imaging.Box;
import org.motionqi.model.dl4j.UNetGraph;
import org.motionqi.model.execution.Executor;
import org.motionqi.model.execution.Runtimes;
import org.motionqi.model.execution.SparseUNet;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.ModelNetworks;
import org.motionqi.model.network.Network;
import org.motionqi.model.network.Precision;
import org.motionqi.model.network.RowSpans;
import org.motionqi.model.network.Samples;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.ShippedModels;
import org.motionqi.model.network.Tile;
import org.motionqi.model.network.TileGradient;
import org.motionqi.model.network.Weights;
import org.motionqi.model.onednn.FastUNet;
import org.motionqi.model.onnx.PortableGradient;

/** Holds the direct and the portable executor to the Deeplearning4j graph. */
class NetworkContractTest {
  private static final Shape OUTPUT = new Shape(6, 10, 14);
  private static final Architecture WITHOUT_DROPOUT =
      new Architecture(Architecture.Style.ADDITIVE, 2, Architecture.standard().features(), 0);

  private static void assumeRuns(Executor executor) {
    if (executor == Executor.DIRECT) {
      assumeTrue(
          OS.LINUX.isCurrentOs() && System.getProperty("os.arch").equals("amd64"),
          "oneDNN is called directly only under Linux on x86-64");
      assertThat(Runtimes.hasDirectOneDnn()).as("oneDNN loads").isTrue();
    }
  }

  private static float[] map(Executor executor, Weights weights, float[] channels, long dropout) {
    assumeRuns(executor);
    try (Network network = Runtimes.network(executor, weights, OUTPUT, dropout != 0)) {
      network.setInput(channels);
      return network.probabilities(dropout);
    }
  }

  private static TileGradient gradient(
      Executor executor, Architecture architecture, boolean bfloat16) {
    assumeRuns(executor);
    assumeTrue(!bfloat16 || Runtimes.hasBfloat16(), "this processor lacks bfloat16");
    return executor == Executor.PORTABLE
        ? new PortableGradient(architecture, OUTPUT)
        : new FastUNet(
            architecture,
            OUTPUT,
            bfloat16 ? FastUNet.Use.TRAINING_BFLOAT16 : FastUNet.Use.TRAINING);
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "PORTABLE"})
  void eachGivesTheGraphsMapInTilesAndInStages(Executor executor) {
    Architecture narrow = Samples.narrow(Architecture.Style.ADDITIVE, 0.5);
    for (Weights weights :
        List.of(ShippedModels.standard().weights(), Samples.weights(narrow, 4))) {
      float[] channels = faintTile(weights);
      float[] expected = map(Executor.GRAPH, weights, channels, 0);
      assertThat(map(executor, weights, channels, 0)).containsExactly(expected, within(1e-4f));
      Runtimes.preferPortable(executor == Executor.PORTABLE);
      try {
        assertThat(Runtimes.executor(weights.architecture())).isEqualTo(executor);
        assertThat(inStages(weights, Precision.FLOAT32, channels))
            .containsExactly(expected, within(1e-4f));
      } finally {
        Runtimes.preferPortable(false);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bfloat16KeepsTheMeanOfTheGraphsMap(boolean slices) {
    assumeTrue(Runtimes.hasBfloat16(), "this processor lacks bfloat16");
    Weights weights =
        ModelNetworks.parse(ShippedModels.bytes(ShippedModels.DEFAULT), "shipped")
            .forScan(slices)
            .weights();
    float[] channels = faintTile(weights);
    float[] expected = map(Executor.GRAPH, weights, channels, 0);
    float[] found = inStages(weights, Precision.BFLOAT16, channels);
    assertThat(found).isNotEqualTo(expected).containsExactly(expected, within(0.02f));
    assertThat(
            IntStream.range(0, found.length)
                .mapToDouble(i -> found[i] - expected[i])
                .average()
                .orElseThrow())
        .isCloseTo(0, within(0.002));
  }

  private static float[] faintTile(Weights weights) {
    float[] channels = Samples.tile(weights.architecture(), OUTPUT, 1).channels();
    for (int i = 0; i < channels.length; i++) {
      channels[i] *= 0.3f;
    }
    return channels;
  }

  private static float[] inStages(Weights weights, Precision precision, float[] channels) {
    RowSpans all = new RowSpans(OUTPUT.ny(), OUTPUT.nz());
    all.include(new Box(0, 0, 0, OUTPUT.nx(), OUTPUT.ny(), OUTPUT.nz()));
    return SparseUNet.probabilities(weights, precision, channels, 0, OUTPUT, all, 1);
  }

  @Test
  void thePortableOneRunsThePublishedNetwork() {
    Weights weights = Samples.weights(Architecture.paper(), 4);
    float[] channels = Samples.tile(weights.architecture(), OUTPUT, 1).channels();
    assertThat(Runtimes.executor(weights.architecture())).isEqualTo(Executor.PORTABLE);
    assertThat(map(Executor.PORTABLE, weights, channels, 0))
        .containsExactly(map(Executor.GRAPH, weights, channels, 0), within(1e-4f));
  }

  @Test
  void theDirectAndThePortableOneDrawTheSameSamples() {
    Weights weights = Samples.weights(Samples.narrow(Architecture.Style.ADDITIVE, 0.5), 3);
    float[] channels = Samples.tile(weights.architecture(), OUTPUT, 1).channels();
    assertThat(map(Executor.PORTABLE, weights, channels, 7))
        .containsExactly(map(Executor.DIRECT, weights, channels, 7), within(1e-4f));
  }

  @ParameterizedTest
  @CsvSource({"DIRECT, false", "DIRECT, true", "PORTABLE, false"})
  void eachGivesTheGraphsLossAndGradient(Executor executor, boolean bfloat16) {
    Weights weights = Samples.weights(WITHOUT_DROPOUT, 2);
    Tile tile = Samples.tile(WITHOUT_DROPOUT, OUTPUT, 1);
    try (TileGradient fast = gradient(executor, WITHOUT_DROPOUT, bfloat16);
        UNetGraph graph = UNetGraph.of(weights, OUTPUT, false)) {
      fast.setWeights(weights);
      TileGradient.Result result = fast.differentiate(weights, tile, 0);
      float[] motion = result.motion();
      Weights gradient = result.gradient();
      assertThat(GradientDescent.crossEntropy(tile, motion))
          .isCloseTo(graph.computeGradient(List.of(tile), 0), within(bfloat16 ? 1e-2 : 1e-5));
      Weights expected = graph.gradient();
      for (String name : expected.names()) {
        // Rounding to 8 bits changes which voxel wins some poolings.
        assertThat(distance(gradient.get(name), expected.get(name)))
            .as(name)
            .isLessThanOrEqualTo(
                (bfloat16 ? 0.2 : 1e-4)
                    * distance(new float[expected.get(name).length], expected.get(name)));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "PORTABLE"})
  void theGradientFollowsTheDropoutMask(Executor executor) {
    Architecture architecture = Samples.narrow(Architecture.Style.ADDITIVE, 0.5);
    Weights weights = Samples.weights(architecture, 2);
    Tile tile = Samples.tile(architecture, OUTPUT, 1);
    try (TileGradient fast = gradient(executor, architecture, false)) {
      Supplier<TileGradient.Result> forward =
          () -> {
            fast.setWeights(weights);
            return fast.differentiate(weights, tile, 7);
          };
      float[] slopes = forward.get().gradient().get("synthesis1Norm_beta");
      for (int i = 0; i < slopes.length; i++) {
        weights.get("synthesis1Norm_beta")[i] += 1e-3f;
        double above = GradientDescent.crossEntropy(tile, forward.get().motion());
        weights.get("synthesis1Norm_beta")[i] -= 2e-3f;
        double numerical =
            (above - GradientDescent.crossEntropy(tile, forward.get().motion())) / 2e-3;
        weights.get("synthesis1Norm_beta")[i] += 1e-3f;
        assertThat((double) slopes[i])
            .isCloseTo(numerical, within(1e-4 + 0.02 * Math.abs(numerical)));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void dropoutFollowsItsSeedAndIsOffUnlessAskedFor(Executor executor) {
    assumeRuns(executor);
    Weights weights = Samples.weights(Samples.narrow(Architecture.Style.ADDITIVE, 0.5), 3);
    for (boolean dropout : new boolean[] {false, true}) {
      try (Network network = Runtimes.network(executor, weights, OUTPUT, dropout)) {
        network.setInput(Samples.tile(weights.architecture(), OUTPUT, 1).channels());
        float[] first = network.probabilities(0);
        assertThat(Arrays.equals(network.probabilities(1), first)).isEqualTo(!dropout);
        assertThat(network.probabilities(0)).isEqualTo(first);
      }
    }
  }

  private static double distance(float[] a, float[] b) {
    return Math.sqrt(IntStream.range(0, a.length).mapToDouble(i -> Math.pow(a[i] - b[i], 2)).sum());
  }
}
