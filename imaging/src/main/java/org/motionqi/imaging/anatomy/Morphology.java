package org.motionqi.imaging.anatomy;

import java.util.List;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;

/**
 * Binary morphology in millimetres. Distances run between voxel centres and take the grid's axes to
 * be perpendicular. Voxels are connected through their faces. Whatever lies beyond the grid is
 * outside every mask. No method changes its arguments.
 */
public final class Morphology {
  /** Keeps a neighbour at exactly the radius within it, although headers round voxel sizes. */
  private static final double RADIUS_SLACK = 1.0002;

  /** Beyond this radius a distance transform is the faster way to dilate. */
  private static final int SMALL_BALL_VOXELS = 16;

  private Morphology() {}

  /** The distance to the nearest voxel of the mask: zero inside, and infinite if it is empty. */
  public static Volume distanceMm(Mask mask) {
    return new Volume(mask.grid(), roots(DistanceTransform.squaredMm2(mask, true)));
  }

  /** The distance to the nearest voxel that is not in the mask: zero outside. */
  public static Volume depthMm(Mask mask) {
    Box box = mask.bounds().grow(1);
    Mask part = mask.crop(box);
    Volume depth = new Volume(part.grid(), roots(DistanceTransform.squaredMm2(part, false)));
    return new Volume(mask.grid(), depth.crop(mask.grid().box().relativeTo(box)).data());
  }

  /** The voxels at most a radius away from the mask. */
  public static Mask dilate(Mask mask, double radiusMm) {
    Box box = reach(mask, radiusMm).intersect(mask.grid().box());
    return restore(near(mask.crop(box), true, radiusMm), box, mask.grid());
  }

  /** The voxels more than a radius away from everything outside the mask. */
  public static Mask erode(Mask mask, double radiusMm) {
    Box box = mask.bounds().grow(1);
    return restore(not(near(mask.crop(box), false, radiusMm)), box, mask.grid());
  }

  /** Erodes and then dilates: removes what a ball of this radius cannot enter. */
  public static Mask open(Mask mask, double radiusMm) {
    return dilate(erode(mask, radiusMm), radiusMm);
  }

  /** Dilates and then erodes: fills what a ball of this radius cannot enter. Loses no voxel. */
  public static Mask close(Mask mask, double radiusMm) {
    Box box = reach(mask, radiusMm);
    Mask grown = near(mask.crop(box), true, radiusMm);
    return restore(not(near(grown, false, radiusMm)), box, mask.grid());
  }

  /** The connected part with most voxels; empty if the mask is. */
  public static Mask largestComponent(Mask mask) {
    return new MaskComponents(mask, true).largest();
  }

  /** The connected parts of at least a given volume, largest first, each on the whole grid. */
  public static List<Mask> components(Mask mask, double minimumMm3) {
    return new MaskComponents(mask, true).atLeast(minimumMm3 / mask.grid().voxelVolumeMm3());
  }

  /** Adds the cavities that have no path to a face of the grid. */
  public static Mask fillHoles(Mask mask) {
    return union(mask, new MaskComponents(mask, false).enclosed());
  }

  /** The voxels in either mask. */
  public static Mask union(Mask a, Mask b) {
    boolean[] out = copyForCombining(a, b);
    boolean[] other = b.data();
    for (int i = 0; i < out.length; i++) {
      out[i] |= other[i];
    }
    return new Mask(a.grid(), out);
  }

  /** The voxels in both masks. */
  public static Mask intersection(Mask a, Mask b) {
    boolean[] out = copyForCombining(a, b);
    boolean[] other = b.data();
    for (int i = 0; i < out.length; i++) {
      out[i] &= other[i];
    }
    return new Mask(a.grid(), out);
  }

  /** The voxels in the first mask and not in the second. */
  public static Mask difference(Mask a, Mask b) {
    return intersection(a, not(b));
  }

  /** The overlap 2 |A ∩ B| / (|A| + |B|); NaN if both are empty. */
  public static double dice(Mask a, Mask b) {
    return 2.0 * intersection(a, b).count() / ((double) a.count() + b.count());
  }

  static Mask not(Mask mask) {
    boolean[] out = mask.data().clone();
    for (int i = 0; i < out.length; i++) {
      out[i] ^= true;
    }
    return new Mask(mask.grid(), out);
  }

  /** Puts a mask that was cropped to a box back on its grid. */
  static Mask restore(Mask part, Box box, Grid grid) {
    return new Mask(grid, part.crop(grid.box().relativeTo(box)).data());
  }

  private static Box reach(Mask mask, double radiusMm) {
    return mask.bounds().grow((int) (checked(radiusMm) * RADIUS_SLACK / finestMm(mask.grid())) + 1);
  }

  static double finestMm(Grid grid) {
    return Math.min(grid.voxelSizeMm(0), Math.min(grid.voxelSizeMm(1), grid.voxelSizeMm(2)));
  }

  private static Mask near(Mask mask, boolean target, double radiusMm) {
    if (checked(radiusMm) <= SMALL_BALL_VOXELS * finestMm(mask.grid())) {
      return new Mask(mask.grid(), BallDilation.near(mask, target, radiusMm * RADIUS_SLACK));
    }
    float limit = (float) Math.pow(radiusMm * RADIUS_SLACK, 2);
    float[] squared = DistanceTransform.squaredMm2(mask, target);
    boolean[] out = new boolean[squared.length];
    for (int i = 0; i < out.length; i++) {
      out[i] = squared[i] <= limit;
    }
    return new Mask(mask.grid(), out);
  }

  private static double checked(double radiusMm) {
    if (!(radiusMm >= 0) || Double.isInfinite(radiusMm)) {
      throw new IllegalArgumentException("A radius must be finite and not negative: " + radiusMm);
    }
    return radiusMm;
  }

  private static float[] roots(float[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) Math.sqrt(values[i]);
    }
    return values;
  }

  private static boolean[] copyForCombining(Mask a, Mask b) {
    if (!a.grid().matches(b.grid())) {
      throw new IllegalArgumentException("The masks lie on different grids");
    }
    return a.data().clone();
  }
}
