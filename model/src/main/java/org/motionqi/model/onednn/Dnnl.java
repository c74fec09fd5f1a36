package org.motionqi.model.onednn;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.bytedeco.javacpp.Loader;
import org.jspecify.annotations.Nullable;
import org.motionqi.model.network.NativeBuild;

/**
 * The part of oneDNN's C interface that {@link Primitives} needs. It is bound with JNA because the
 * generated bindings cannot set OpenMP's thread count, and bring an OpenMP too old for ND4J. {@code
 * fooBar} is {@code dnnl_foo_bar}; every {@code int} result is a status, zero for success.
 */
interface Dnnl extends Library {
  /** The calls that are made for every block, without the cost of a proxy. Pointers are longs. */
  final class Direct {
    private Direct() {}

    static native void ompSetNumThreads(int threads);

    static native int primitiveExecute(long primitive, long stream, int count, long arguments);

    /** C = alpha A B + beta C, with rows of A, B and C that lie so many values apart. */
    static native int sgemm(
        byte turnA,
        byte turnB,
        long m,
        long n,
        long k,
        float alpha,
        long a,
        long stepA,
        long b,
        long stepB,
        float beta,
        long c,
        long stepC);
  }

  /** Loads the library, where this platform has it. */
  static Optional<Dnnl> load() {
    NativeBuild.name();
    if (!Loader.getPlatform().equals("linux-x86_64")) {
      return Optional.empty();
    }
    try {
      String library = "";
      for (String resource :
          List.of(
              "/org/nd4j/linalg/cpu/nativecpu/bindings/linux-x86_64-onednn-avx2/libgomp.so.1",
              "/org/bytedeco/opencl/linux-x86_64/libOpenCL.so.1",
              "/org/bytedeco/dnnl/linux-x86_64/libdnnl.so.2")) {
        URL url = Dnnl.class.getResource(resource);
        if (url == null) {
          return Optional.empty();
        }
        library = NativeBuild.file(url).getAbsolutePath();
        System.load(library);
      }
      com.sun.jna.FunctionMapper names = (unused, method) -> symbol(method);
      Dnnl dnnl = Native.load(library, Dnnl.class, Map.of(OPTION_FUNCTION_MAPPER, names));
      Native.register(Direct.class, Native.getNativeLibrary(dnnl));
      // Holds the kernels of the blocks, which every scan needs again. Tiles differ in shape.
      dnnl.setPrimitiveCacheCapacity(128);
      return Optional.of(dnnl);
    } catch (IOException | LinkageError e) {
      return Optional.empty();
    }
  }

  private static String symbol(Method method) {
    String name = method.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
    return name.startsWith("omp_") ? name : "dnnl_" + name;
  }

  int getEffectiveCpuIsa();

  int setPrimitiveCacheCapacity(int capacity);

  int engineCreate(PointerByReference engine, int kind, long index);

  int engineDestroy(Pointer engine);

  int streamCreate(PointerByReference stream, Pointer engine, int flags);

  int streamDestroy(Pointer stream);

  int memoryDescInitByTag(Pointer desc, int rank, long[] dims, int type, int tag);

  int memoryDescInitByStrides(Pointer desc, int rank, long[] dims, int type, long[] strides);

  long memoryDescGetSize(Pointer desc);

  int memoryCreate(PointerByReference memory, Pointer desc, Pointer engine, Pointer data);

  int memorySetDataHandle(Pointer memory, Pointer data);

  int memoryDestroy(Pointer memory);

  int convolutionForwardDescInit(
      Pointer op,
      int propagation,
      int algorithm,
      Pointer source,
      Pointer weights,
      @Nullable Pointer bias,
      Pointer target,
      long[] strides,
      long[] padBefore,
      long[] padAfter);

  int convolutionBackwardDataDescInit(
      Pointer op,
      int algorithm,
      Pointer source,
      Pointer weights,
      Pointer target,
      long[] strides,
      long[] padBefore,
      long[] padAfter);

  int convolutionBackwardWeightsDescInit(
      Pointer op,
      int algorithm,
      Pointer source,
      Pointer weights,
      @Nullable Pointer bias,
      Pointer target,
      long[] strides,
      long[] padBefore,
      long[] padAfter);

  int poolingForwardDescInit(
      Pointer op,
      int propagation,
      int algorithm,
      Pointer source,
      Pointer target,
      long[] strides,
      long[] kernel,
      long[] padBefore,
      long[] padAfter);

  int poolingBackwardDescInit(
      Pointer op,
      int algorithm,
      Pointer source,
      Pointer target,
      long[] strides,
      long[] kernel,
      long[] padBefore,
      long[] padAfter);

  int eltwiseForwardDescInit(
      Pointer op, int propagation, int algorithm, Pointer data, float alpha, float beta);

  int eltwiseBackwardDescInit(
      Pointer op, int algorithm, Pointer gradient, Pointer data, float alpha, float beta);

  int binaryDescInit(Pointer op, int algorithm, Pointer left, Pointer right, Pointer target);

  int postOpsCreate(PointerByReference postOps);

  int postOpsAppendSum(Pointer postOps, float scale);

  int postOpsAppendEltwise(Pointer postOps, float scale, int algorithm, float alpha, float beta);

  int postOpsDestroy(Pointer postOps);

  int primitiveAttrCreate(PointerByReference attributes);

  int primitiveAttrSetPostOps(Pointer attributes, Pointer postOps);

  int primitiveAttrSetScratchpadMode(Pointer attributes, int mode);

  int primitiveAttrDestroy(Pointer attributes);

  int primitiveDescCreate(
      PointerByReference plan,
      Pointer op,
      Pointer attributes,
      Pointer engine,
      @Nullable Pointer forwardPlan);

  int reorderPrimitiveDescCreate(
      PointerByReference plan,
      Pointer source,
      Pointer sourceEngine,
      Pointer target,
      Pointer targetEngine,
      Pointer attributes);

  Pointer primitiveDescQueryMd(Pointer plan, int what, int index);

  int primitiveDescDestroy(Pointer plan);

  int primitiveCreate(PointerByReference primitive, Pointer plan);

  int primitiveDestroy(Pointer primitive);
}
