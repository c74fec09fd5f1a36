package org.motionqi.model.onednn;

import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import org.motionqi.model.network.Kernel;
import org.motionqi.model.network.Layers;
import org.motionqi.model.network.Precision;
import org.motionqi.model.network.Shape;
import org.motionqi.model.onednn.DnnlSession.Then;
import org.motionqi.model.onednn.Primitives.Filter;
import org.motionqi.model.onednn.Primitives.Tensor;

/** Layers in oneDNN. */
public final class DnnlLayers implements Layers<Tensor>, Kernel {
  private final Precision precision;
  private final Primitives ops;
  private final List<Runnable> steps = new ArrayList<>();
  private final List<FloatBuffer> inputs = new ArrayList<>();
  private final List<FloatBuffer> outputs = new ArrayList<>();

  public DnnlLayers(Precision precision) {
    this.precision = precision;
    ops = new Primitives(false, precision == Precision.BFLOAT16);
  }

  @Override
  public Tensor input(Shape shape, int channels) {
    return ops.inWorkingPrecision(declare(ops.floats(shape, channels)), steps);
  }

  @Override
  public Tensor features(Shape shape, int channels) {
    return declare(ops.tensor(shape, channels));
  }

  private Tensor declare(Tensor input) {
    input.buffer().data().clear(input.bytes());
    inputs.add(floats(input));
    return input;
  }

  @Override
  public Tensor convolve(Tensor in, float[] filter, float[] bias) {
    // In bfloat16, mixing the planes would cost what it saves.
    if (precision == Precision.FLOAT32 && Winograd.suits(in)) {
      return Winograd.convolve(ops, in, filter, bias, steps);
    }
    Tensor out = ops.tensor(in.shape().grow(-1), bias.length);
    steps.add(ops.convolve(in, filter(in, precision.rounded(filter), bias, 3), out, Then.RELU));
    return out;
  }

  @Override
  public Tensor combine(Tensor in, float[] weights, float bias) {
    Tensor out = ops.floats(in.shape(), 1);
    Tensor floats = ops.inFloats(in, steps);
    steps.add(ops.convolve(floats, filter(in, weights, new float[] {bias}, 1), out, Then.STORE));
    return out;
  }

  private Filter filter(Tensor in, float[] weights, float[] bias, int edge) {
    Filter filter = ops.filter(in.channels(), bias.length, edge);
    filter.weights().write(weights);
    filter.bias().write(bias);
    return filter;
  }

  @Override
  public Tensor pool(Tensor in) {
    Tensor out = ops.tensor(in.shape().halved(), in.channels());
    steps.add(ops.maxPool(in, out).forward());
    return out;
  }

  @Override
  public Tensor deconvolveOnto(Tensor coarse, float[] weights, Tensor shortcut) {
    Filter filter = ops.deconvolutionFilter(coarse.channels(), shortcut.channels());
    filter.weights().write(weights);
    Tensor sum = ops.tensor(shortcut.shape(), shortcut.channels());
    steps.add(ops.convolveTransposed(sum, filter, coarse));
    steps.add(ops.sum(sum, shortcut, sum));
    return sum;
  }

  @Override
  public Kernel compile(Tensor output) {
    ops.refreshWeights();
    outputs.add(floats(output));
    return this;
  }

  private static FloatBuffer floats(Tensor tensor) {
    return tensor
        .buffer()
        .data()
        .getByteBuffer(0, tensor.bytes())
        .order(ByteOrder.nativeOrder())
        .asFloatBuffer();
  }

  @Override
  public FloatBuffer input(int index) {
    return inputs.get(index);
  }

  @Override
  public FloatBuffer output(int index) {
    return outputs.get(index);
  }

  @Override
  public void run() {
    steps.forEach(Runnable::run);
  }

  @Override
  public void close() {
    ops.close();
  }
}
