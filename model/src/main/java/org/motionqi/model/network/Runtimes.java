package org.motionqi.model.network;

import org.bytedeco.javacpp.Loader;
import org.nd4j.common.config.ND4JClassLoading;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.factory.Nd4jBackend;

/** Finds and starts the native libraries. ND4J's choice of back end holds for the whole process. */
public final class Runtimes {
  private static final String ONEDNN = "-onednn-avx2";
  private static volatile boolean cuda;
  private static volatile boolean portable;
  private static boolean started;

  private Runtimes() {}

  /** Whether ND4J's oneDNN build for this platform is on the class path. */
  public static boolean hasOneDnnBuild() {
    String folder =
        "/org/nd4j/linalg/cpu/nativecpu/bindings/" + Loader.Detector.getPlatform() + ONEDNN + "/";
    return Runtimes.class.getResource(folder + System.mapLibraryName("jnind4jcpu")) != null;
  }

  /** Whether oneDNN can be called directly, which loads it. */
  public static boolean hasDirectOneDnn() {
    return DnnlSession.isAvailable();
  }

  /** Whether ONNX Runtime runs here, which loads it. */
  public static boolean hasOnnxRuntime() {
    return Ort.ENVIRONMENT.isPresent();
  }

  /** Whether training can use bfloat16. */
  public static boolean hasBfloat16() {
    return !cuda && DnnlSession.hasBfloat16();
  }

  /** Whether ND4J's CUDA back end is on the class path. */
  public static boolean hasCudaBuild() {
    return Runtimes.class.getResource("/" + OneBackend.CUDA_FILE) != null;
  }

  /** Whether the CUDA back end finds its libraries, a driver and a device. */
  public static boolean hasCudaDevice() {
    nameBuild();
    try {
      return hasCudaBuild()
          && Class.forName(OneBackend.CUDA)
              .asSubclass(Nd4jBackend.class)
              .getConstructor()
              .newInstance()
              .canRun();
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return false;
    }
  }

  /** Chooses between the processor and CUDA; returns false if ND4J already runs on the other. */
  public static synchronized boolean choose(boolean useCuda) {
    if (!started) {
      cuda = useCuda;
    }
    return cuda == useCuda;
  }

  /** Passes over the direct executor from now on, or stops doing so. */
  public static void preferPortable(boolean value) {
    portable = value;
  }

  /** The fastest executor that can run a network, among those chosen. It is loaded. */
  public static Executor executor(Architecture architecture) {
    if (cuda) {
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
    return network(executor(weights.architecture()), weights, output, dropout);
  }

  static Network network(Executor executor, Weights weights, Shape output, boolean dropout) {
    if (executor != Executor.DIRECT) {
      return executor == Executor.PORTABLE
          ? new PortableUNet(weights, output, dropout)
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

  /** Copies values into a vector at once, which ND4J's own factory does one by one. */
  public static INDArray vector(float[] values) {
    return array(values, values.length);
  }

  /** The same, in a shape whose last axis runs fastest. */
  public static INDArray array(float[] values, long... shape) {
    if (cuda) {
      return Nd4j.create(values, shape, 'c');
    }
    INDArray array = Nd4j.createUninitialized(DataType.FLOAT, shape, 'c');
    array.data().asNioFloat().put(values);
    return array;
  }

  /** JavaCPP reads these properties once, so they are set before any library is loaded. */
  static void nameBuild() {
    // By default JavaCPP reads the process's size at every allocation, and fails at a multiple of
    // the heap.
    System.getProperties().putIfAbsent("org.bytedeco.javacpp.maxphysicalbytes", "0");
    if (hasOneDnnBuild()
        && System.getProperty("javacpp.platform.extension") == null
        && System.getProperty("org.bytedeco.javacpp.platform.extension") == null) {
      System.setProperty("org.bytedeco.javacpp.platform.extension", ONEDNN);
    }
  }

  /** Starts ND4J on one thread: its sums would otherwise depend on the number of threads. */
  public static synchronized void startNd4j() {
    if (started) {
      return;
    }
    nameBuild();
    if (hasCudaBuild()) {
      ND4JClassLoading.setNd4jClassloader(new OneBackend(Runtimes.class.getClassLoader(), cuda));
    }
    System.setProperty("org.nd4j.log.initialization", "false");
    // Loads the newer of the OpenMP libraries first.
    DnnlSession.useOneThread();
    Nd4j.getEnvironment().setMaxMasterThreads(1);
    Nd4j.getEnvironment().setMaxThreads(1);
    Nd4j.factory().blas().setMaxThreads(1);
    started = true;
  }
}
