package org.motionqi.model.network;

import java.util.function.UnaryOperator;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Parallel;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Conforming;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Intensities;
import org.motionqi.imaging.LocalBrightness;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.PlaneFilter;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Volume;

/**
 * The way from a scan to the network's input.
 *
 * @param voxelSizeMm the edge of the cubic voxels of the model's grid
 * @param percentile intensities are divided by this percentile of those in the brain
 * @param detailSigmaVoxels the width of the Gaussian G that splits a normalised image v into two
 *     channels, d / √(1 + d²) with d = (v − G v) / detailScale, and 2 G v − 1; zero gives v alone
 * @param detailScale the size of detail at which the first channel begins to saturate
 * @param shadingSigmaMm the width over which {@link LocalBrightness} is made even; zero leaves it
 */
public record Preprocessing(
    double voxelSizeMm,
    double percentile,
    double detailSigmaVoxels,
    double detailScale,
    double shadingSigmaMm) {
  /** Normalised intensities are cut off here, which disarms hot voxels. */
  public static final float CEILING = 2;

  /** What the local brightness becomes: about that of a T1-weighted brain without a bias field. */
  public static final float EVEN_LEVEL = 0.75f;

  private static final double BIAS_FIELD_SIGMA_MM = 12;

  /** Checks the limits. */
  public Preprocessing {
    if (!(voxelSizeMm >= 0.5
        && voxelSizeMm <= 4
        && percentile >= 50
        && percentile <= 100
        && detailSigmaVoxels >= 0
        && detailSigmaVoxels <= 4
        && detailScale >= 1e-3
        && detailScale <= 1
        && (shadingSigmaMm == 0 || (shadingSigmaMm >= 4 && shadingSigmaMm <= 50)))) {
      throw new IllegalArgumentException("preprocessing out of range");
    }
  }

  /** The default: fine detail, where ringing shows, beside smoothed intensity. */
  public static Preprocessing standard() {
    return new Preprocessing(1, 98, 1.2, 0.05, 0);
  }

  /** The published input: normalised intensity. */
  public static Preprocessing paper() {
    return new Preprocessing(1, 98, 0, 1, 0);
  }

  /** The same, with a bias field removed. */
  public Preprocessing withoutBiasField() {
    return shadingSigmaMm > 0
        ? this
        : new Preprocessing(
            voxelSizeMm, percentile, detailSigmaVoxels, detailScale, BIAS_FIELD_SIGMA_MM);
  }

  public int channelCount() {
    return detailSigmaVoxels > 0 ? 2 : 1;
  }

  /** How far the value of a channel looks beyond its voxel. */
  public int reachVoxels() {
    return (int) Math.ceil(3 * detailSigmaVoxels);
  }

  /** The intensity that becomes 1. Taken in the brain, it ignores field of view and stripping. */
  public double brightness(Volume scan, Mask brain) {
    double brightness = Intensities.percentile(scan, brain, percentile);
    if (!(brightness > 0 && Double.isFinite(brightness))) {
      throw MotionqiException.badData(
          "the brain holds no positive intensities. Give a magnitude image of a head.");
    }
    return brightness;
  }

  /**
   * A scan on the model's grid, with its brightness and bias field removed.
   *
   * @param likewise treats another image on the scan's grid with the scan's brightness and bias
   *     field
   */
  public record Normalised(Volume scan, UnaryOperator<Volume> likewise) {}

  /**
   * Normalises a scan by its brain, in a box of the model's grid that holds the brain. It may reach
   * beyond the field of view: see {@link SlabEdges}. Non-finite voxels count as zero.
   */
  public Normalised normalise(Volume scan, Mask brain, Box box) {
    Box part = box.intersect(Resample.conformGrid(scan.grid(), voxelSizeMm).box());
    double brightness = brightness(scan, brain);
    Volume conformed = conform(scan, brightness, part);
    Mask inBrain = Resample.nearest(brain, conformed.grid());
    UnaryOperator<Volume> flatten = flattening(conformed, inBrain);
    Volume inView = flatten.apply(conformed);
    SlabEdges edges = new SlabEdges(inView, inBrain, box.relativeTo(part));
    return new Normalised(
        edges.extend(inView),
        other -> edges.extend(flatten.apply(conform(other, brightness, part))));
  }

  /** What removes a scan's bias field from an image, in place. */
  private UnaryOperator<Volume> flattening(Volume scan, Mask brain) {
    if (shadingSigmaMm == 0) {
      return UnaryOperator.identity();
    }
    LocalBrightness biasField = new LocalBrightness(scan, brain, shadingSigmaMm);
    return volume -> {
      biasField.flatten(volume, EVEN_LEVEL, CEILING);
      return volume;
    };
  }

  private Volume conform(Volume scan, double brightness, Box part) {
    return Conforming.part(scan, voxelSizeMm, part, all -> scale(all, (float) (1 / brightness)));
  }

  private static void scale(float[] values, float factor) {
    for (int i = 0; i < values.length; i++) {
      float value = values[i] * factor;
      values[i] =
          value < CEILING ? (value > 0 ? value : 0) : value < Float.POSITIVE_INFINITY ? CEILING : 0;
    }
  }

  /** The network's input for a normalised volume, with channels fastest. */
  public float[] channels(Volume normalised) {
    return channels(normalised, 1);
  }

  /** The same, on several threads. */
  public float[] channels(Volume normalised, int threads) {
    float[] v = normalised.data();
    if (channelCount() == 1) {
      return v;
    }
    float[] kernel = Gaussian.kernel(detailSigmaVoxels);
    float[] channels = new float[2 * v.length];
    int nz = normalised.grid().nz();
    int parts = Math.min(threads, nz);
    Parallel.forEach(
        parts,
        parts,
        part -> {
          PlaneFilter smoothing = new PlaneFilter(normalised, kernel, kernel, kernel);
          float[] details = new float[v.length / nz];
          float[] means = details.clone();
          for (int z = part * nz / parts; z < (part + 1) * nz / parts; z++) {
            System.arraycopy(v, z * details.length, details, 0, details.length);
            smoothing.plane(z, means, 0);
            saturate(details, means, (float) (1 / detailScale));
            interleave(details, means, channels, 2 * z * details.length);
          }
        });
    return channels;
  }

  /** On its own, this loop vectorises. */
  private static void saturate(float[] values, float[] means, float gain) {
    for (int i = 0; i < values.length; i++) {
      float detail = (values[i] - means[i]) * gain;
      values[i] = detail / (float) Math.sqrt(1 + detail * detail);
    }
  }

  private static void interleave(float[] details, float[] means, float[] channels, int start) {
    for (int i = 0; i < details.length; i++) {
      channels[start + 2 * i] = details[i];
      channels[start + 2 * i + 1] = 2 * means[i] - 1;
    }
  }
}
