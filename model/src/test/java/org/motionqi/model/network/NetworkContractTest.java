package org.motionqi.model.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the direct oneDNN kernels to the Deeplearning4j graph. */
class NetworkContractTest {
  private static final Shape OUTPUT = new Shape(6, 10, 14);
  private static final Architecture WITHOUT_DROPOUT =
      new Architecture(Architecture.Style.ADDITIVE, 2, Architecture.standard().features(), 0);

  private static Network network(boolean direct, Weights weights, boolean dropout) {
    assumeTrue(!direct || Runtimes.hasDirectOneDnn(), "oneDNN cannot be called directly here");
    return direct
        ? Runtimes.network(weights, OUTPUT, dropout)
        : UNetGraph.of(weights, OUTPUT, dropout);
  }

  @Test
  void bothGiveTheSameMapOfTheShippedModel() {
    Weights weights = ShippedModels.standard().weights();
    float[] channels = Samples.tile(weights.architecture(), OUTPUT, 1).channels();
    for (int i = 0; i < channels.length; i++) {
      channels[i] *= 0.3f;
    }
    try (Network direct = network(true, weights, false);
        Network graph = network(false, weights, false)) {
      direct.setInput(channels);
      graph.setInput(channels);
      assertThat(direct.probabilities(0)).containsExactly(graph.probabilities(0), within(1e-4f));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bothGiveTheSameLossAndGradient(boolean bfloat16) {
    assumeTrue(
        bfloat16 ? Runtimes.hasBfloat16() : Runtimes.hasDirectOneDnn(),
        "this processor or platform lacks the kernels");
    Weights weights = Samples.weights(WITHOUT_DROPOUT, 2);
    Tile tile = Samples.tile(WITHOUT_DROPOUT, OUTPUT, 1);
    try (FastUNet direct =
            new FastUNet(
                WITHOUT_DROPOUT,
                OUTPUT,
                bfloat16 ? FastUNet.Use.TRAINING_BFLOAT16 : FastUNet.Use.TRAINING);
        UNetGraph graph = UNetGraph.of(weights, OUTPUT, false)) {
      direct.setWeights(weights);
      direct.setInput(tile.channels());
      float[] motion = direct.probabilities(0);
      Weights gradient = direct.gradient(weights, tile, motion);
      assertThat(Learner.crossEntropy(tile, motion))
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

  @Test
  void theDirectGradientFollowsTheDropoutMask() {
    assumeTrue(Runtimes.hasDirectOneDnn(), "oneDNN cannot be called directly here");
    Architecture architecture = Samples.narrow(Architecture.Style.ADDITIVE, 0.5);
    Weights weights = Samples.weights(architecture, 2);
    Tile tile = Samples.tile(architecture, OUTPUT, 1);
    try (FastUNet direct = new FastUNet(architecture, OUTPUT, FastUNet.Use.TRAINING)) {
      Supplier<float[]> forward =
          () -> {
            direct.setWeights(weights);
            direct.setInput(tile.channels());
            return direct.probabilities(7);
          };
      float[] slopes = direct.gradient(weights, tile, forward.get()).get("synthesis1Norm_beta");
      for (int i = 0; i < slopes.length; i++) {
        weights.get("synthesis1Norm_beta")[i] += 1e-3f;
        double above = Learner.crossEntropy(tile, forward.get());
        weights.get("synthesis1Norm_beta")[i] -= 2e-3f;
        double numerical = (above - Learner.crossEntropy(tile, forward.get())) / 2e-3;
        weights.get("synthesis1Norm_beta")[i] += 1e-3f;
        assertThat((double) slopes[i])
            .isCloseTo(numerical, within(1e-4 + 0.02 * Math.abs(numerical)));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void dropoutFollowsItsSeedAndIsOffUnlessAskedFor(boolean direct) {
    Weights weights = Samples.weights(Samples.narrow(Architecture.Style.ADDITIVE, 0.5), 3);
    for (boolean dropout : new boolean[] {false, true}) {
      try (Network network = network(direct, weights, dropout)) {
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
