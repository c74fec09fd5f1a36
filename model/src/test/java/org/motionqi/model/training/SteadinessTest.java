package org.motionqi.model.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.motionqi.model.execution.Runtimes;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.Network;
import org.motionqi.model.network.Samples;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.Tile;
import org.motionqi.model.network.Weights;

/** The learner's gradient is that of the documented loss, in every executor. */
class SteadinessTest {
  private static final Shape OUTPUT = Shape.cube(6);
  private static final double STRENGTH = 1000;

  @ParameterizedTest
  @CsvSource({"ADDITIVE, false", "ADDITIVE, true", "PAPER, false"})
  void theGradientHoldsThePenalty(Architecture.Style style, boolean portable) {
    Architecture architecture = Samples.narrow(style, 0);
    Weights weights = Samples.weights(architecture, 2);
    List<Tile> batch = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      Tile first = Samples.tile(architecture, OUTPUT, i & ~2);
      float[] channels = first.channels().clone();
      for (int k = 0; k < channels.length; k++) {
        channels[k] *= (i & 2) == 0 ? 1 : 0.2f;
      }
      batch.add(new Tile(channels, first.targets(), first.weights()));
    }
    Runtimes.preferPortable(portable);
    try (GradientDescent learner =
        new GradientDescent(
            new GradientDescent.Settings(
                architecture, 6, false, false, SecondView.RANDOM, STRENGTH, 0, 2))) {
      learner.setWeights(weights);
      float[] gradient = learner.gradient(batch).get("logits_W");
      double expected = 0;
      double plain = 0;
      for (int k = 0; k < gradient.length; k++) {
        expected += gradient[k] * slope(weights, k, batch, STRENGTH);
        plain += gradient[k] * slope(weights, k, batch, 0);
      }
      double squares = 0;
      for (float value : gradient) {
        squares += value * value;
      }
      assertThat(squares).isCloseTo(expected, withinPercentage(1));
      assertThat(squares).isNotCloseTo(plain, withinPercentage(30));
    } finally {
      Runtimes.preferPortable(false);
    }
  }

  @Test
  void aLastingShiftBuildsUpAPullOnItsOwnNuisanceClassAndLevelAlone() {
    Steadiness steadiness = new Steadiness(0, true);
    Tile tile = new Tile(new float[0], new float[] {0}, new float[] {1});
    float[] lower = {0.49f};
    float[] higher = {0.5f};
    for (int turn = 0; turn < 400; turn++) {
      steadiness.pull(tile, turn * 4L * Steadiness.NUISANCES + 4, lower, higher);
    }
    // M is −0.01, and a target moves by 2 × 150 M p (1 − p): down in the view that scored higher.
    assertThat(steadiness.pull(tile, 6, higher, higher).targets()[0])
        .isCloseTo(-0.75f, withinPercentage(0.1));
    assertThat(steadiness.pull(tile, 4, higher, higher).targets()[0])
        .isCloseTo(0.75f, withinPercentage(0.1));
    for (long other : new long[] {0, 5, 8}) {
      assertThat(steadiness.pull(tile, other, higher, higher).targets()[0]).isZero();
    }
    float[] low = {0.05f};
    assertThat(steadiness.pull(tile, 4, low, low).targets()[0]).isZero();
  }

  @Test
  void aCheckpointOfTheEarlierPenaltyKeepsItsUpdaterAndLosesItsMultipliers() {
    Architecture architecture = Samples.narrow(Architecture.Style.ADDITIVE, 0);
    try (GradientDescent learner =
        new GradientDescent(
            new GradientDescent.Settings(
                architecture, 6, false, false, SecondView.IN_TURN, STRENGTH, 0, 1))) {
      int size = learner.updaterState().length;
      int averages = size - new Steadiness(0, true).meanShifts.length;
      float[] earlier = new float[averages + 36];
      Arrays.fill(earlier, 0.5f);
      assertThat(learner.setUpdaterState(earlier)).isTrue();
      assertThat(learner.updaterState())
          .isEqualTo(Arrays.copyOf(Arrays.copyOf(earlier, averages), size));
      assertThat(learner.setUpdaterState(new float[averages - 1])).isFalse();
    }
  }

  private static double slope(Weights weights, int index, List<Tile> batch, double strength) {
    float[] values = weights.get("logits_W");
    float own = values[index];
    values[index] = own + 1e-3f;
    double above = loss(weights, batch, strength);
    values[index] = own - 1e-3f;
    double below = loss(weights, batch, strength);
    values[index] = own;
    return (above - below) / 2e-3;
  }

  private static double loss(Weights weights, List<Tile> batch, double strength) {
    List<float[]> maps = new ArrayList<>();
    try (Network network = Runtimes.network(weights, OUTPUT, false)) {
      for (Tile tile : batch) {
        network.setInput(tile.channels());
        maps.add(network.probabilities(0));
      }
    }
    double loss = 0;
    for (int i = 0; i < batch.size(); i++) {
      Tile tile = batch.get(i);
      loss += GradientDescent.crossEntropy(tile, maps.get(i));
      if ((i & 2) == 0) {
        double total = 0;
        double difference = 0;
        double target = 0;
        for (int k = 0; k < tile.weights().length; k++) {
          total += tile.weights()[k];
          difference += tile.weights()[k] * (maps.get(i)[k] - maps.get(i + 2)[k]);
          target += tile.weights()[k] * tile.targets()[k];
        }
        double size = Math.abs(difference / total);
        loss +=
            strength
                * total
                * Math.min(1, (0.65 - target / total) / 0.2)
                * (size < 0.1 ? size * size : 0.2 * size - 0.01);
      }
    }
    return loss;
  }
}
