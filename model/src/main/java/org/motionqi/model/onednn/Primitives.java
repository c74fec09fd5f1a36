package org.motionqi.model.onednn;

import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_BIAS;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_DIFF_BIAS;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_DIFF_DST;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_DIFF_SRC;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_DIFF_WEIGHTS;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_DST;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_SRC;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_SRC_0;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_SRC_1;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_WEIGHTS;
import static org.bytedeco.dnnl.global.dnnl.DNNL_ARG_WORKSPACE;
import static org.bytedeco.dnnl.global.dnnl.dnnl_bf16;
import static org.bytedeco.dnnl.global.dnnl.dnnl_binary_add;
import static org.bytedeco.dnnl.global.dnnl.dnnl_binary_mul;
import static org.bytedeco.dnnl.global.dnnl.dnnl_convolution_direct;
import static org.bytedeco.dnnl.global.dnnl.dnnl_dhwio;
import static org.bytedeco.dnnl.global.dnnl.dnnl_eltwise_relu;
import static org.bytedeco.dnnl.global.dnnl.dnnl_eltwise_relu_use_dst_for_bwd;
import static org.bytedeco.dnnl.global.dnnl.dnnl_f32;
import static org.bytedeco.dnnl.global.dnnl.dnnl_format_tag_any;
import static org.bytedeco.dnnl.global.dnnl.dnnl_forward_inference;
import static org.bytedeco.dnnl.global.dnnl.dnnl_forward_training;
import static org.bytedeco.dnnl.global.dnnl.dnnl_ndhwc;
import static org.bytedeco.dnnl.global.dnnl.dnnl_oidhw;
import static org.bytedeco.dnnl.global.dnnl.dnnl_pooling_max;
import static org.bytedeco.dnnl.global.dnnl.dnnl_query_diff_weights_md;
import static org.bytedeco.dnnl.global.dnnl.dnnl_query_weights_md;
import static org.bytedeco.dnnl.global.dnnl.dnnl_query_workspace_md;
import static org.bytedeco.dnnl.global.dnnl.dnnl_x;

import com.sun.jna.Pointer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.motionqi.model.network.Shape;
import org.motionqi.model.onednn.DnnlSession.Buffer;
import org.motionqi.model.onednn.DnnlSession.Then;

/** The layers' forward and backward kernels, on one tile with channels last. */
public final class Primitives implements AutoCloseable {
  private static final long[] ZERO = {0, 0, 0};
  private static final long[] TWO = {2, 2, 2};

  /** The features of one tile. */
  public record Tensor(Shape shape, int channels, int type, Buffer buffer) {
    public int length() {
      return shape.voxelCount() * channels;
    }

    long bytes() {
      return (long) length() * bytesOf(type);
    }

    int planeLength() {
      return length() / shape.nz();
    }

    Pointer layout() {
      return buffer.layout();
    }
  }

  /**
   * A filter bank in float32 as the graph lays it out, with a bias for each coarse-side feature.
   */
  public record Filter(long[] dims, int stride, Buffer weights, Buffer bias) {
    long[] strides() {
      return new long[] {stride, stride, stride};
    }
  }

  /** The kernels of a pooling layer. */
  record Pooling(Runnable forward, Pointer plan, Buffer positions) {}

  private final DnnlSession session = new DnnlSession();
  private final Dnnl api = session.api;
  private final int type;
  private final int propagation;
  private final List<Runnable> weightCopies = new ArrayList<>();

  public Primitives(boolean training, boolean bfloat16) {
    type = bfloat16 ? dnnl_bf16 : dnnl_f32;
    propagation = training ? dnnl_forward_training : dnnl_forward_inference;
  }

  /** Features in the working precision. */
  public Tensor tensor(Shape shape, int channels) {
    return tensor(shape, channels, type);
  }

  /** Features in float32, for Java to read or write. */
  Tensor floats(Shape shape, int channels) {
    return tensor(shape, channels, dnnl_f32);
  }

  private Tensor tensor(Shape shape, int channels, int dataType) {
    return new Tensor(
        shape,
        channels,
        dataType,
        session.buffer(layout(dims(shape, channels), dataType, dnnl_ndhwc)));
  }

  /** The same values in the working precision; adds the kernel that converts them, if needed. */
  Tensor inWorkingPrecision(Tensor values, List<Runnable> kernels) {
    return convert(values, type, kernels);
  }

  Tensor inFloats(Tensor values, List<Runnable> kernels) {
    return convert(values, dnnl_f32, kernels);
  }

  private Tensor convert(Tensor values, int dataType, List<Runnable> kernels) {
    if (values.type() == dataType) {
      return values;
    }
    Tensor converted = tensor(values.shape(), values.channels(), dataType);
    kernels.add(session.reorder(values.buffer(), converted.buffer(), Then.STORE));
    return converted;
  }

  /** A convolution's filter, laid out [out, in, z, y, x]. */
  public Filter filter(int in, int out, int edge) {
    return filter(new long[] {out, in, edge, edge, edge}, 1, dnnl_oidhw);
  }

  /** A filter of 3 × 3 voxels in one plane. */
  Filter flatFilter(int in, int out) {
    return filter(new long[] {out, in, 1, 3, 3}, 1, dnnl_oidhw);
  }

  /**
   * A deconvolution's filter, as the strided convolution that it transposes: [z, y, x, fine,
   * coarse].
   */
  Filter deconvolutionFilter(int coarse, int fine) {
    return filter(new long[] {coarse, fine, 2, 2, 2}, 2, dnnl_dhwio);
  }

  private Filter filter(long[] dims, int stride, int tag) {
    Filter filter =
        new Filter(
            dims,
            stride,
            session.buffer(layout(dims, dnnl_f32, tag)),
            session.buffer(layout(new long[] {dims[0]}, dnnl_f32, dnnl_x)));
    filter.bias().data().clear(dims[0] * Float.BYTES);
    return filter;
  }

  /** Passes every filter's current values on to the kernels that use it. */
  public void refreshWeights() {
    weightCopies.forEach(Runnable::run);
  }

  public Runnable convolve(Tensor source, Filter filter, Tensor target, Then then) {
    Pointer plan =
        session.plan(
            then,
            null,
            op ->
                api.convolutionForwardDescInit(
                    op,
                    propagation,
                    dnnl_convolution_direct,
                    source.layout(),
                    anyLayout(filter, source.type()),
                    filter.bias().layout(),
                    target.layout(),
                    filter.strides(),
                    ZERO,
                    ZERO));
    return session.kernel(
        plan,
        Map.of(
            DNNL_ARG_SRC,
            source.buffer(),
            DNNL_ARG_WEIGHTS,
            weightsFor(plan, filter),
            DNNL_ARG_BIAS,
            filter.bias(),
            DNNL_ARG_DST,
            target.buffer()));
  }

  /** The transpose of {@link #convolve}: reads its target and writes its source. */
  Runnable convolveTransposed(Tensor source, Filter filter, Tensor target) {
    Pointer plan =
        session.plan(
            Then.STORE,
            null,
            op ->
                api.convolutionBackwardDataDescInit(
                    op,
                    dnnl_convolution_direct,
                    source.layout(),
                    anyLayout(filter, type),
                    target.layout(),
                    filter.strides(),
                    ZERO,
                    ZERO));
    return session.kernel(
        plan,
        Map.of(
            DNNL_ARG_DIFF_SRC,
            source.buffer(),
            DNNL_ARG_WEIGHTS,
            weightsFor(plan, filter),
            DNNL_ARG_DIFF_DST,
            target.buffer()));
  }

  /** Correlates a convolution's source with its target's gradient, giving the filter's gradient. */
  Runnable filterGradient(Tensor source, Filter gradient, Tensor target) {
    Pointer plan =
        session.plan(
            Then.STORE,
            null,
            op ->
                api.convolutionBackwardWeightsDescInit(
                    op,
                    dnnl_convolution_direct,
                    source.layout(),
                    anyLayout(gradient, dnnl_f32),
                    gradient.bias().layout(),
                    target.layout(),
                    gradient.strides(),
                    ZERO,
                    ZERO));
    Buffer packed = session.bufferFor(plan, dnnl_query_diff_weights_md);
    Runnable correlate =
        session.kernel(
            plan,
            Map.of(
                DNNL_ARG_SRC,
                source.buffer(),
                DNNL_ARG_DIFF_WEIGHTS,
                packed,
                DNNL_ARG_DIFF_BIAS,
                gradient.bias(),
                DNNL_ARG_DIFF_DST,
                target.buffer()));
    Runnable unpack = session.reorder(packed, gradient.weights(), Then.STORE);
    return () -> {
      correlate.run();
      unpack.run();
    };
  }

  Runnable relu(Tensor values) {
    Pointer plan =
        session.plan(
            Then.STORE,
            null,
            op ->
                api.eltwiseForwardDescInit(
                    op, propagation, dnnl_eltwise_relu, values.layout(), 0, 0));
    return session.kernel(
        plan, Map.of(DNNL_ARG_SRC, values.buffer(), DNNL_ARG_DST, values.buffer()));
  }

  /** Some planes of float32 features, as a view of the same memory. */
  Tensor planes(Tensor whole, int first, int count) {
    Shape shape = new Shape(whole.shape().nx(), whole.shape().ny(), count);
    Pointer start = whole.buffer().data().share((long) Float.BYTES * first * whole.planeLength());
    Pointer layout = layout(dims(shape, whole.channels()), dnnl_f32, dnnl_ndhwc);
    return new Tensor(shape, whole.channels(), dnnl_f32, session.view(layout, start));
  }

  /**
   * Sets planes to a matrix times other planes. Each run starts at a tensor, and goes by a step.
   */
  Runnable mixPlanes(float[][] matrix, Tensor from, int fromStep, Tensor to, int toStep) {
    int rows = matrix.length;
    int depth = matrix[0].length;
    Pointer factors = session.allocate((long) Float.BYTES * rows * depth);
    for (int row = 0; row < rows; row++) {
      factors.write((long) Float.BYTES * row * depth, matrix[row], 0, depth);
    }
    long a = Pointer.nativeValue(factors);
    long b = Pointer.nativeValue(from.buffer().data());
    long c = Pointer.nativeValue(to.buffer().data());
    long n = from.planeLength();
    byte plain = 'N';
    return () -> {
      Dnnl.Direct.ompSetNumThreads(1);
      DnnlSession.check(
          Dnnl.Direct.sgemm(
              plain, plain, rows, n, depth, 1, a, depth, b, n * fromStep, 0, c, n * toStep));
    };
  }

  /** Zeroes a gradient wherever the ReLU's output is zero. */
  Runnable reluGradient(Tensor output, Tensor gradient) {
    Pointer plan =
        session.plan(
            Then.STORE,
            null,
            op ->
                api.eltwiseBackwardDescInit(
                    op,
                    dnnl_eltwise_relu_use_dst_for_bwd,
                    gradient.layout(),
                    output.layout(),
                    0,
                    0));
    return session.kernel(
        plan,
        Map.of(
            DNNL_ARG_DST,
            output.buffer(),
            DNNL_ARG_DIFF_DST,
            gradient.buffer(),
            DNNL_ARG_DIFF_SRC,
            gradient.buffer()));
  }

  Pooling maxPool(Tensor source, Tensor target) {
    Pointer plan =
        session.plan(
            Then.STORE,
            null,
            op ->
                api.poolingForwardDescInit(
                    op,
                    propagation,
                    dnnl_pooling_max,
                    source.layout(),
                    target.layout(),
                    TWO,
                    TWO,
                    ZERO,
                    ZERO));
    Buffer positions = session.bufferFor(plan, dnnl_query_workspace_md);
    return new Pooling(
        session.kernel(
            plan,
            Map.of(
                DNNL_ARG_SRC,
                source.buffer(),
                DNNL_ARG_DST,
                target.buffer(),
                DNNL_ARG_WORKSPACE,
                positions)),
        plan,
        positions);
  }

  Runnable maxPoolGradient(Pooling pooling, Tensor source, Tensor target) {
    Pointer plan =
        session.plan(
            Then.STORE,
            pooling.plan(),
            op ->
                api.poolingBackwardDescInit(
                    op, dnnl_pooling_max, source.layout(), target.layout(), TWO, TWO, ZERO, ZERO));
    return session.kernel(
        plan,
        Map.of(
            DNNL_ARG_DIFF_SRC,
            source.buffer(),
            DNNL_ARG_DIFF_DST,
            target.buffer(),
            DNNL_ARG_WORKSPACE,
            pooling.positions()));
  }

  /** The middle of a tensor, as a view of the same memory. */
  Tensor middle(Tensor whole, int crop) {
    Shape outer = whole.shape();
    long x = whole.channels();
    long y = x * outer.nx();
    long z = y * outer.ny();
    Shape inner = outer.grow(-crop);
    Pointer layout =
        session.describe(
            desc ->
                api.memoryDescInitByStrides(
                    desc,
                    5,
                    dims(inner, whole.channels()),
                    type,
                    new long[] {z * outer.nz(), 1, z, y, x}));
    return new Tensor(
        inner,
        whole.channels(),
        type,
        session.view(layout, whole.buffer().data().share(crop * (x + y + z) * bytesOf(type))));
  }

  Runnable add(Tensor source, Tensor target) {
    return session.reorder(source.buffer(), target.buffer(), Then.ADD);
  }

  /** Several times faster than {@link #add}, but not for a {@link #middle}. */
  Runnable sum(Tensor left, Tensor right, Tensor target) {
    return binary(dnnl_binary_add, left, right, target);
  }

  Runnable multiply(Tensor left, Tensor right, Tensor target) {
    return binary(dnnl_binary_mul, left, right, target);
  }

  private Runnable binary(int algorithm, Tensor left, Tensor right, Tensor target) {
    Pointer plan =
        session.plan(
            Then.STORE,
            null,
            op ->
                api.binaryDescInit(op, algorithm, left.layout(), right.layout(), target.layout()));
    return session.kernel(
        plan,
        Map.of(
            DNNL_ARG_SRC_0,
            left.buffer(),
            DNNL_ARG_SRC_1,
            right.buffer(),
            DNNL_ARG_DST,
            target.buffer()));
  }

  /** A long row of values in the working precision. */
  Pointer constants(float[] values) {
    Tensor floats = floats(new Shape(values.length, 1, 1), 1);
    floats.buffer().data().write(0, values, 0, values.length);
    List<Runnable> convert = new ArrayList<>();
    Tensor row = inWorkingPrecision(floats, convert);
    convert.forEach(Runnable::run);
    return row.buffer().data();
  }

  /** Makes a tensor show the values of a row of {@link #constants} from an index on. */
  void point(Tensor tensor, Pointer row, long index) {
    DnnlSession.check(
        api.memorySetDataHandle(tensor.buffer().handle(), row.share(index * bytesOf(type))));
  }

  private static int bytesOf(int dataType) {
    return dataType == dnnl_f32 ? Float.BYTES : Short.BYTES;
  }

  private Buffer weightsFor(Pointer plan, Filter filter) {
    Buffer packed = session.bufferFor(plan, dnnl_query_weights_md);
    weightCopies.add(session.reorder(filter.weights(), packed, Then.STORE));
    return packed;
  }

  private Pointer anyLayout(Filter filter, int dataType) {
    return layout(filter.dims(), dataType, dnnl_format_tag_any);
  }

  private Pointer layout(long[] dims, int dataType, int tag) {
    return session.describe(
        desc -> api.memoryDescInitByTag(desc, dims.length, dims, dataType, tag));
  }

  private static long[] dims(Shape shape, int channels) {
    return new long[] {1, channels, shape.nz(), shape.ny(), shape.nx()};
  }

  @Override
  public void close() {
    session.close();
  }
}
