package org.motionqi.model.execution;

import org.jspecify.annotations.Nullable;
import org.motionqi.model.dl4j.Nd4jRuntime;
import org.motionqi.model.dl4j.UNetGraph;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.Network;
import org.motionqi.model.network.Precision;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.Weights;
import org.motionqi.model.onednn.DnnlSession;
import org.motionqi.model.onednn.FastUNet;
import org.motionqi.model.onnx.Ort;
import org.motionqi.model.onnx.PortableUNet;

/** Chooses among the executors that load here. */
public final class Runtimes {
  private static volatile boolean portable;
  private static volatile boolean float32;

  private static volatile @Nullable Gpu gpu;

  private Runtimes() {}

  /** Runs networks on a GPU from now on, or on none. False if ND4J has started on the other. */
  public static boolean use(@Nullable Gpu chosen) {
    boolean possible = Nd4jRuntime.choose(chosen == Gpu.ND4J);
    if (possible) {
      gpu = chosen;
    }
    return possible;
  }

  /** Whether maps are made on a GPU, which wants whole tiles. */
  public static boolean usesGpu() {
    return gpu != null;
  }

  /** Whether oneDNN can be called directly, which loads it. */
  public static boolean hasDirectOneDnn() {
    return DnnlSession.isAvailable();
  }

  /** Whether ONNX Runtime runs here, which loads it. */
  public static boolean hasOnnxRuntime() {
    return Ort.environment().isPresent();
  }

  /** Whether training can use bfloat16. */
  public static boolean hasBfloat16() {
    return !Nd4jRuntime.usesCuda() && DnnlSession.hasBfloat16();
  }

  /** The fastest precision in which {@link SparseUNet} can run a network here. */
  public static Precision fastestPrecision(Architecture architecture) {
    return !float32 && runsDirectly(architecture) && hasBfloat16()
        ? Precision.BFLOAT16
        : Precision.FLOAT32;
  }

  /** Passes over bfloat16 for maps from now on, or stops doing so. */
  public static void keepToFloat32(boolean value) {
    float32 = value;
  }

  /** Passes over the direct executor from now on, or stops doing so. */
  public static void preferPortable(boolean value) {
    portable = value;
  }

  /** The fastest executor that can run a network, among those chosen. It is loaded. */
  public static Executor executor(Architecture architecture) {
    if (Nd4jRuntime.usesCuda()) {
      return Executor.GRAPH;
    }
    if (!portable && architecture.style() == Architecture.Style.ADDITIVE && hasDirectOneDnn()) {
      return Executor.DIRECT;
    }
    return hasOnnxRuntime() ? Executor.PORTABLE : Executor.GRAPH;
  }

  /** Whether a network runs in oneDNN directly. */
  public static boolean runsDirectly(Architecture architecture) {
    return executor(architecture) == Executor.DIRECT;
  }

  /** The fastest way to run some weights on tiles that give an output of the given shape. */
  public static Network network(Weights weights, Shape output, boolean dropout) {
    if (gpu == Gpu.ONNX_RUNTIME) {
      return new PortableUNet(weights, output, dropout, true);
    }
    return network(executor(weights.architecture()), weights, output, dropout);
  }

  public static Network network(Executor executor, Weights weights, Shape output, boolean dropout) {
    if (executor != Executor.DIRECT) {
      return executor == Executor.PORTABLE
          ? new PortableUNet(weights, output, dropout, false)
          : UNetGraph.of(weights, output, dropout);
    }
    FastUNet network =
        new FastUNet(
            weights.architecture(),
            output,
            dropout ? FastUNet.Use.SAMPLING : FastUNet.Use.INFERENCE);
    network.setWeights(weights);
    return network;
  }
}
