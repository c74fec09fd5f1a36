package org.motionqi.train.data;

import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.SeparableFilter;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;

/** Random changes of sharpness and noise that scanners and pipelines make, and motion does not. */
final class Filters {
  private static final int SINC_RADIUS = 8;
  private static final float[] NORMAL = normalDeviates();

  private Filters() {}

  /** Any one change of sharpness, with its strength drawn now. */
  static UnaryOperator<Volume> any(SplittableRandom random) {
    double choice = random.nextDouble();
    return choice < 0.42
        ? blur(random)
        : choice < 0.66
            ? truncate(random, 4, 1)
            : choice < 0.85 ? sharpen(random) : resampleTwice(random);
  }

  /** What a scanner's own software may do: denoising, a soft k-space filter, zero filling. */
  static UnaryOperator<Volume> vendors(SplittableRandom random) {
    double choice = random.nextDouble();
    return choice < 0.55
        ? denoise(random)
        : choice < 0.8 ? truncate(random, 0.7, 1) : truncate(random, 4, 0.5);
  }

  /** Lee's filter: smooths where the local variance is no more than that of noise. */
  static UnaryOperator<Volume> denoise(SplittableRandom random) {
    double sigma = random.nextDouble(0.7, 1.3);
    float noise = (float) Math.pow(random.nextDouble(0.025, 0.08), 2);
    return tile -> {
      float[] mean = Gaussian.smoothMm(tile, sigma).data();
      float[] out = new float[mean.length];
      for (int i = 0; i < out.length; i++) {
        out[i] = (tile.data()[i] - mean[i]) * (tile.data()[i] - mean[i]);
      }
      float[] variance = Gaussian.smoothMm(new Volume(tile.grid(), out), sigma).data();
      for (int i = 0; i < out.length; i++) {
        out[i] = mean[i] + (tile.data()[i] - mean[i]) * variance[i] / (variance[i] + noise);
      }
      return new Volume(tile.grid(), out);
    };
  }

  static UnaryOperator<Volume> blur(SplittableRandom random) {
    double x = random.nextDouble(0.25, 0.9);
    Vec3 sigma =
        random.nextBoolean()
            ? new Vec3(x, x, x)
            : new Vec3(x, random.nextDouble(0.2, 0.9), random.nextDouble(0.2, 0.9));
    return tile -> Gaussian.smoothVoxels(tile, sigma);
  }

  static UnaryOperator<Volume> sharpen(SplittableRandom random) {
    double sigma = random.nextDouble(0.6, 1.3);
    float amount = (float) random.nextDouble(0.2, 1.3);
    return tile -> {
      float[] out = Gaussian.smoothVoxels(tile, new Vec3(sigma, sigma, sigma)).data();
      for (int i = 0; i < out.length; i++) {
        out[i] = Math.max(0, tile.data()[i] + amount * (tile.data()[i] - out[i]));
      }
      return new Volume(tile.grid(), out);
    };
  }

  /**
   * Cuts off k-space on some axes, as coarse voxels do.
   *
   * @param sharpness 4 for a hard edge, which gives Gibbs ringing, and under 1 for a soft one
   * @param depth the share that is lost beyond the edge; partial Fourier loses half
   */
  static UnaryOperator<Volume> truncate(SplittableRandom random, double sharpness, double depth) {
    int axes = random.nextBoolean() ? 7 : 1 + random.nextInt(7);
    float[] sinc = sinc(random.nextDouble(0.5, 0.92), sharpness, depth);
    return tile -> {
      Volume out = along(axes, sinc, tile);
      for (int i = 0; i < out.data().length; i++) {
        out.data()[i] = Math.abs(out.data()[i]);
      }
      return out;
    };
  }

  /** The kernel that keeps a share of k-space. */
  private static float[] sinc(double kept, double sharpness, double depth) {
    float[] sinc = new float[2 * SINC_RADIUS + 1];
    double total = 0;
    for (int k = -SINC_RADIUS; k <= SINC_RADIUS; k++) {
      double taper = 1 - Math.pow(Math.abs(k) / (SINC_RADIUS + 1.0), sharpness);
      sinc[k + SINC_RADIUS] =
          (float) (k == 0 ? kept : taper * Math.sin(Math.PI * kept * k) / (Math.PI * k));
      total += sinc[k + SINC_RADIUS];
    }
    for (int k = 0; k < sinc.length; k++) {
      sinc[k] = (float) (depth * sinc[k] / total + (k == SINC_RADIUS ? 1 - depth : 0));
    }
    return sinc;
  }

  /** Filters along the axes whose bits are set. */
  private static Volume along(int axes, float[] kernel, Volume tile) {
    float[] none = {1};
    return SeparableFilter.apply(
        tile,
        (axes & 1) > 0 ? kernel : none,
        (axes & 2) > 0 ? kernel : none,
        (axes & 4) > 0 ? kernel : none);
  }

  /** To a slightly turned grid and back, which blurs in bands. */
  static UnaryOperator<Volume> resampleTwice(SplittableRandom random) {
    Affine turn = Warp.rotation(8, random);
    double shift = random.nextDouble();
    return tile -> {
      double half = tile.grid().nx() / 2.0;
      Affine about =
          Affine.translation(half + shift, half + shift, half + shift)
              .times(turn)
              .times(Affine.translation(-half, -half, -half));
      Grid turned =
          new Grid(tile.grid().nx(), tile.grid().ny(), tile.grid().nz(), about)
              .crop(tile.grid().box().grow(6));
      return Resample.linear(Resample.linear(tile, turned), tile.grid());
    };
  }

  /** The middle of a tile, as in a head that is larger by a factor. */
  static UnaryOperator<Volume> enlarge(double factor) {
    return tile -> {
      int edge = tile.grid().nx();
      return middle(new Volume(Grid.isotropic(edge, edge, edge, factor), tile.data()), tile);
    };
  }

  /** To voxels that are larger by a factor, and back. */
  static UnaryOperator<Volume> coarsen(double factor) {
    return tile -> middle(Resample.conform(tile, factor), tile);
  }

  /** The middle of a cubic image on voxels of 1 mm, as large as a tile. */
  private static Volume middle(Volume image, Volume tile) {
    int edge = tile.grid().nx();
    Volume large = Resample.conform(image, 1);
    int rim = (large.grid().nx() - edge) / 2;
    float[] out = large.crop(new Box(rim, rim, rim, edge, edge, edge)).data();
    for (int i = 0; i < out.length; i++) {
      out[i] = Math.max(0, out[i]);
    }
    return new Volume(tile.grid(), out);
  }

  /** Rician noise, the same each time that it is applied; half the time it spares zeros. */
  static UnaryOperator<Volume> noise(double sd, SplittableRandom random) {
    int real = random.nextInt(NORMAL.length);
    int imaginary = random.nextInt(NORMAL.length);
    boolean spareZeros = random.nextBoolean();
    float scale = (float) sd;
    return tile -> {
      float[] out = tile.data().clone();
      for (int i = 0; i < out.length; i++) {
        float a = out[i] + scale * NORMAL[(real + i) & (NORMAL.length - 1)];
        float b = scale * NORMAL[(imaginary + i) & (NORMAL.length - 1)];
        out[i] = spareZeros && out[i] == 0 ? 0 : (float) Math.sqrt(a * a + b * b);
      }
      return new Volume(tile.grid(), out);
    };
  }

  private static float[] normalDeviates() {
    SplittableRandom random = new SplittableRandom(1);
    float[] values = new float[1 << 21];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  /** Noise as a scan with coarser voxels has it: without its finest detail, and so like ripples. */
  static UnaryOperator<Volume> coarseNoise(double sd, SplittableRandom random) {
    UnaryOperator<Volume> noise = noise(sd, random);
    float[] sinc = sinc(random.nextDouble(0.6, 0.9), 4, 1);
    int axes = 1 + random.nextInt(7);
    return tile -> {
      Volume added = noise.apply(tile);
      for (int i = 0; i < added.data().length; i++) {
        added.data()[i] -= tile.data()[i];
      }
      float[] out = along(axes, sinc, added).data();
      for (int i = 0; i < out.length; i++) {
        out[i] = tile.data()[i] == 0 ? 0 : Math.abs(tile.data()[i] + out[i]);
      }
      return new Volume(tile.grid(), out);
    };
  }
}
