package org.motionqi.model;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.model.execution.Executor;
import org.motionqi.model.execution.Gpu;
import org.motionqi.model.execution.Runtimes;
import org.motionqi.model.network.Architecture;

/** Where the network runs. The choice holds for the whole process; the default is the processor. */
public enum Backend {
  /**
   * A GPU if this build has CUDA and the GPU reproduces a reference tile, otherwise the processor.
   */
  AUTO,
  /** The processor, by the fastest executor that runs here. */
  CPU,
  /** An NVIDIA card, which must reproduce the reference tile. */
  CUDA,
  /** The processor, by ONNX Runtime, as on macOS, Windows and ARM. */
  PORTABLE,
  /** As {@link #CPU}, but never in bfloat16, so that other processors give the same scores. */
  FLOAT32;

  private static final String REMEDY =
      "Check that the folder of native libraries may hold programs (docs/install.md), and that Java is built for this processor.";

  /** Makes this the back end for scoring, and warns of a slow or unintended fallback. */
  public void select(Progress progress) {
    select(List.of(Gpu.values()), progress);
  }

  /** The same for training, which on a GPU only ND4J can do. */
  public void selectForTraining(Progress progress) {
    select(List.of(Gpu.ND4J), progress);
  }

  private void select(List<Gpu> able, Progress progress) {
    if (this == PORTABLE && !Runtimes.hasOnnxRuntime()) {
      throw MotionqiException.usage(
          "--backend portable: ONNX Runtime does not load here. " + REMEDY);
    }
    Gpu gpu = chooseGpu(able.stream().filter(Gpu::isBuiltIn).toList(), Gpu::fault, progress::warn);
    if (!Runtimes.use(gpu)) {
      throw MotionqiException.usage(
          "This process already uses another back end. Select one before the first network runs.");
    }
    Runtimes.preferPortable(this == PORTABLE);
    Runtimes.keepToFloat32(this == FLOAT32);
    if (gpu == null && Runtimes.executor(Architecture.standard()) == Executor.GRAPH) {
      progress.warn(
          "neither oneDNN nor ONNX Runtime loads here, so the network runs through ND4J, up to 100 times slower. "
              + REMEDY);
    }
  }

  /** The first of those that are built in to have no fault, or null for the processor. */
  @Nullable Gpu chooseGpu(
      List<Gpu> builtIn, Function<Gpu, Optional<String>> test, Consumer<String> warn) {
    if (this != AUTO && this != CUDA) {
      return null;
    }
    StringBuilder faults = new StringBuilder();
    for (Gpu gpu : builtIn) {
      Optional<String> fault = test.apply(gpu);
      if (fault.isEmpty()) {
        return gpu;
      }
      faults.append(' ').append(gpu.label()).append(": ").append(fault.get()).append('.');
    }
    if (this == CUDA) {
      throw MotionqiException.usage(
          builtIn.isEmpty()
              ? "--backend cuda: this build has no CUDA support. Set MOTIONQI_MAVEN_ARGS=-Pcuda in a clone, or use --backend cpu."
              : "--backend cuda: the GPU cannot be used."
                  + faults
                  + " Check the driver and CUDA (docs/install.md), or use --backend cpu.");
    }
    if (!builtIn.isEmpty()) {
      warn.accept("the GPU cannot be used, so the processor is." + faults);
    }
    return null;
  }

  /** Names the back end that {@link #AUTO} would choose for scoring. */
  public static String describe() {
    StringBuilder why = new StringBuilder();
    Gpu gpu =
        AUTO.chooseGpu(
            Stream.of(Gpu.values()).filter(Gpu::isBuiltIn).toList(),
            Gpu::fault,
            fault -> why.append("; ").append(fault));
    if (gpu != null) {
      return gpu.label();
    }
    String processor =
        Runtimes.hasDirectOneDnn()
            ? "oneDNN, called directly"
            : Runtimes.hasOnnxRuntime()
                ? "ONNX Runtime (portable)"
                : "ND4J (slow: neither oneDNN nor ONNX Runtime loads)";
    return processor + why;
  }
}
