package org.motionqi.model.execution;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.motionqi.model.dl4j.Nd4jRuntime;
import org.motionqi.model.network.Network;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.ShippedModels;
import org.motionqi.model.network.Weights;
import org.motionqi.model.onnx.PortableUNet;

/** The test that a GPU must pass: the shipped network gives one tile the processor's map. */
final class ReferenceTile {
  private static final Shape OUTPUT = Shape.cube(22);

  /** The other executors are held to this too. */
  private static final double TOLERANCE = 1e-4;

  private ReferenceTile() {}

  /** For {@link SeparateProcess}: the file for the verdict, and the name of a {@link Gpu}. */
  public static void main(String[] args) throws IOException {
    Weights weights = ShippedModels.standard().weights();
    float[] expected = map(new PortableUNet(weights, OUTPUT, false, false), weights);
    Runtimes.use(Gpu.valueOf(args[1]));
    String fault;
    try {
      fault =
          Nd4jRuntime.usesCuda() && !Nd4jRuntime.hasCudaDevice()
              ? "it finds no card, driver or CUDA library"
              : fault(expected, map(Runtimes.network(weights, OUTPUT, false), weights));
    } catch (RuntimeException | LinkageError e) {
      fault = "it does not run (" + cause(e.getMessage()) + ")";
    }
    Files.writeString(Path.of(args[0]), fault);
  }

  /** The first line of a message, without ONNX Runtime's codes and place in its source. */
  static String cause(@Nullable String message) {
    String line = String.valueOf(message).lines().findFirst().orElse("");
    return line.replaceFirst(".*\\[ONNXRuntimeError] : \\d+ : \\w+ :", "").strip();
  }

  static float[] map(Network network, Weights weights) {
    var architecture = weights.architecture();
    float[] channels =
        new float[OUTPUT.grow(architecture.margin()).voxelCount() * architecture.inputChannels()];
    Random random = new Random(1);
    for (int i = 0; i < channels.length; i++) {
      channels[i] = 0.3f * (float) random.nextGaussian();
    }
    try (network) {
      network.setInput(channels);
      return network.probabilities(0);
    }
  }

  /** Empty if the maps agree. A value that is no number never does. */
  static String fault(float[] expected, float[] found) {
    for (int i = 0; i < expected.length; i++) {
      if (!(Math.abs(expected[i] - found[i]) <= TOLERANCE)) {
        return "it gives a wrong map ("
            + found[i]
            + " where the processor has "
            + expected[i]
            + ")";
      }
    }
    return "";
  }
}
