package org.motionqi.model.execution;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.motionqi.model.network.Shape;
import org.motionqi.model.network.ShippedModels;
import org.motionqi.model.network.Weights;
import org.motionqi.model.onnx.PortableUNet;

class GpuTest {
  /** Passes, or says that it has and then crashes in native code. */
  static final class StandIn {
    public static void main(String[] args) throws IOException {
      Files.writeString(Path.of(args[0]), "");
      if (args[1].equals("crash")) {
        com.sun.jna.Function.getFunction(new Pointer(8)).invokeVoid(new Object[0]);
      }
    }
  }

  @Test
  void aNativeCrashIsAFaultAndEndsNothingElse() {
    assertThat(SeparateProcess.fault(StandIn.class, "pass")).isEmpty();
    assertThat(SeparateProcess.fault(StandIn.class, "crash")).get().asString().contains("crashed");
  }

  @Test
  void aBuildWithoutCudaFailsTheTestInsteadOfPassingItOnTheProcessor() {
    assertThat(Gpu.ONNX_RUNTIME.isBuiltIn()).isFalse();
    assertThat(Gpu.ONNX_RUNTIME.fault()).get().asString().contains("does not run", "CUDA");
  }

  @Test
  void aMissingLibraryIsNamedWithoutOnnxRuntimesCodes() {
    String cause =
        "Failed to load library libonnxruntime_providers_cuda.so with error: libcublasLt.so.12";
    assertThat(
            ReferenceTile.cause(
                "Error code - ORT_RUNTIME_EXCEPTION - message: /src/bridge.cc:1539 Get() [ONNXRuntimeError] : 1 : FAIL : "
                    + cause
                    + "\n"))
        .isEqualTo(cause);
  }

  @Test
  void theReferenceTileTellsARightMapFromAWrongOne() {
    Weights weights = ShippedModels.standard().weights();
    float[] expected =
        ReferenceTile.map(new PortableUNet(weights, Shape.cube(22), false, false), weights);
    float[] found = ReferenceTile.map(Runtimes.network(weights, Shape.cube(22), false), weights);
    assertThat(ReferenceTile.fault(expected, found)).isEmpty();
    for (float constant : new float[] {0, 1, found[0], Float.NaN}) {
      java.util.Arrays.fill(found, constant);
      assertThat(ReferenceTile.fault(expected, found)).contains("wrong map");
    }
  }
}
