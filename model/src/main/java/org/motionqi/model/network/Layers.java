package org.motionqi.model.network;

/**
 * What an executor needs in order to run {@link org.motionqi.model.execution.Stage}s. Each instance
 * builds one kernel.
 *
 * @param <T> the executor's name for the features between two layers
 */
public interface Layers<T> {
  /** An input in float32. */
  T input(Shape shape, int channels);

  /** An input that was another kernel's output, and so is in the executor's {@link Precision}. */
  default T features(Shape shape, int channels) {
    return input(shape, channels);
  }

  /** An unpadded 3 × 3 × 3 convolution by a filter laid out [out, in, z, y, x], then a ReLU. */
  T convolve(T in, float[] filter, float[] bias);

  /** One weighted sum of each voxel's features, in float32. */
  T combine(T in, float[] weights, float bias);

  T pool(T in);

  /** Doubles the resolution by a filter laid out [z, y, x, fine, coarse], and adds a shortcut. */
  T deconvolveOnto(T coarse, float[] filter, T shortcut);

  Kernel compile(T output);
}
