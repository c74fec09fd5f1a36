package org.motionqi.imaging.anatomy;

import java.util.List;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Vec3;
import org.motionqi.imaging.Volume;

/**
 * Fits the atlas to a blurred scan by an affine map, whatever the contrast. The intensities are
 * regressed on the shares of the classes, and Gauss-Newton steps raise the share of their variance
 * that this explains. Not thread-safe.
 */
final class AffineFit {
  private static final int PARAMETERS = 12;

  /** The SD of the stretch of one axis of a head against the others. */
  private static final double STRAIN_SD = 0.05;

  /** What the level of each class leans to, where the scan leaves it open. */
  private static final double[] USUAL_LEVELS = {1, 0.9, 0.5, 0.15, 0.5, 0.6, 0.05};

  private static final double LEANING = 0.004;

  /** No ventricle or air space passes for a brain, for this is dark against its surroundings. */
  private static final double DARKEST_BRAIN = 0.5;

  private static final double LONGEST_STRIDE = 6;
  private static final double LEAST_SEEN = 0.2;
  private static final double SETTLED_MM = 0.4;
  private static final double NEAR_MM = 8;
  private static final double ARM_MM = 60;

  /**
   * Where the atlas lies in a scan.
   *
   * @param map from the atlas's millimetres to those of the working grid
   * @param explained the share of the variance of the intensities that the classes explain
   * @param seen the share of the template that lies in what was scanned
   */
  record Pose(Affine map, double explained, double seen) {
    /** The size of the head against the atlas's. */
    double scale() {
      return Math.cbrt(Math.abs(map.determinant()));
    }

    /** How far a point at the brain's surface may lie from its place under another pose. */
    double distanceMm(Pose other) {
      double most = 0;
      for (int axis = 0; axis < 3; axis++) {
        most = Math.max(most, map.column(axis).minus(other.map.column(axis)).length());
      }
      return ARM_MM * most + map.column(3).minus(other.map.column(3)).length();
    }
  }

  private final Volume image;
  private final Volume known;
  private final List<Template.Point> points;
  private final double observations;
  private final double leastSeen;
  private final float[] samples;
  private final double[] weights;
  private final double[] residuals;

  /**
   * @param known how much of each voxel was scanned
   * @param observations how many independent points the template is worth against the prior
   * @param coverage the share of a head's width that the scan can hold; under one for a slab
   */
  AffineFit(Volume image, Volume known, Template template, double observations, double coverage) {
    leastSeen = LEAST_SEEN * coverage;
    this.image = image;
    this.known = known;
    this.points = template.points();
    this.observations = observations;
    samples = new float[4 * points.size()];
    weights = new double[points.size()];
    residuals = new double[points.size()];
  }

  /**
   * The pose that at most so many steps reach, or a better one found before that they come near.
   */
  Pose from(Affine start, int steps, List<Pose> found) {
    Affine map = start;
    boolean settled = false;
    double stride = 1.5;
    double[] last = new double[PARAMETERS];
    for (int step = 0; ; step++) {
      double seen = sample(map);
      double scale = Math.cbrt(Math.abs(map.determinant()));
      if (seen < leastSeen || !(scale > 0.15 && scale < 2)) {
        return new Pose(start, 0, seen);
      }
      double mean = mean();

      double[] levels = regress();
      if (levels[TissueAtlas.WHITE] + levels[TissueAtlas.GREY] < 2 * DARKEST_BRAIN) {
        return new Pose(start, 0, seen);
      }
      double variance = variation(mean);
      double left = residualVariation();
      Pose pose = new Pose(map, 1 - left / variance, seen);
      for (Pose other : found) {
        if (other.explained() > pose.explained() && other.distanceMm(pose) < NEAR_MM * scale) {
          return other;
        }
      }
      if (step == steps || settled) {
        return pose;
      }
      double[] change = change(map, mean, left / variance, observations * seen / left);
      // Steps fall short, since some of the gradient is detail that the atlas lacks. They are
      // lengthened for as long as they keep their direction.
      stride = Math.max(1, Math.min(LONGEST_STRIDE, stride * Math.pow(1.8, cosine(change, last))));
      last = change.clone();
      for (int k = 0; k < PARAMETERS; k++) {
        change[k] = stride * change[k] + (k % 5 == 0 ? 1 : 0);
      }
      Affine next = map.times(Affine.ofRows(change));
      settled = new Pose(next, 0, 0).distanceMm(pose) < SETTLED_MM;
      map = next;
    }
  }

  /** Takes the scan's value and gradient at each point, and returns the share that it holds. */
  private double sample(Affine map) {
    Grid grid = image.grid();
    Affine toVoxels = grid.voxelToWorld().inverse().times(map);
    double seen = 0;
    for (int p = 0; p < weights.length; p++) {
      Vec3 mm = points.get(p).mm();
      Vec3 at = toVoxels.apply(mm.x(), mm.y(), mm.z());
      weights[p] = 0;
      if (Fields.holds(grid, at)) {
        int nearest = grid.index((int) (at.x() + 0.5), (int) (at.y() + 0.5), (int) (at.z() + 0.5));
        if (known.data()[nearest] > 0.5) {
          Fields.withGradient(image, at, samples, 4 * p);
          weights[p] = 1;
          seen++;
        }
      }
    }
    return seen / weights.length;
  }

  private double mean() {
    double sum = 0;
    double total = 0;
    for (int p = 0; p < weights.length; p++) {
      sum += weights[p] * samples[4 * p];
      total += weights[p];
    }
    return sum / total;
  }

  private double variation(double mean) {
    double sum = 1e-9;
    for (int p = 0; p < weights.length; p++) {
      sum += weights[p] * (samples[4 * p] - mean) * (samples[4 * p] - mean);
    }
    return sum;
  }

  private double residualVariation() {
    double sum = 1e-9;
    for (int p = 0; p < weights.length; p++) {
      sum += weights[p] * residuals[p] * residuals[p];
    }
    return sum;
  }

  /** Sets the residuals, and returns the level of each class. */
  private double[] regress() {
    NormalEquations equations = new NormalEquations(TissueAtlas.CLASSES);
    for (int p = 0; p < weights.length; p++) {
      if (weights[p] > 0) {
        equations.add(points.get(p).shares(), samples[4 * p], 1);
      }
    }
    for (int k = 0; k < TissueAtlas.CLASSES; k++) {
      equations.pull(k, USUAL_LEVELS[k], LEANING * weights.length);
    }
    double[] levels = equations.solve();
    for (int p = 0; p < weights.length; p++) {
      double[] shares = points.get(p).shares();
      residuals[p] = samples[4 * p];
      for (int k = 0; k < levels.length; k++) {
        residuals[p] -= levels[k] * shares[k];
      }
    }
    return levels;
  }

  private static double cosine(double[] a, double[] b) {
    double ab = 0;
    double aa = 1e-12;
    double bb = 1e-12;
    for (int k = 0; k < PARAMETERS; k++) {
      double weight = k % 4 == 3 ? 1 : ARM_MM * ARM_MM / 3;
      ab += weight * a[k] * b[k];
      aa += weight * a[k] * a[k];
      bb += weight * b[k] * b[k];
    }
    return ab / Math.sqrt(aa * bb);
  }

  /** One step: what is added to the identity, as a map of the atlas onto itself. */
  private double[] change(Affine map, double mean, double unexplained, double precision) {
    NormalEquations equations = new NormalEquations(PARAMETERS);
    double[] row = new double[PARAMETERS];
    double perMm = 1 / image.grid().voxelSizeMm(0);
    for (int p = 0; p < weights.length; p++) {
      if (weights[p] == 0) {
        continue;
      }
      Vec3 mm = points.get(p).mm();
      for (int a = 0; a < 3; a++) {
        double slope =
            perMm
                * (map.get(0, a) * samples[4 * p + 1]
                    + map.get(1, a) * samples[4 * p + 2]
                    + map.get(2, a) * samples[4 * p + 3]);
        row[4 * a] = slope * mm.x();
        row[4 * a + 1] = slope * mm.y();
        row[4 * a + 2] = slope * mm.z();
        row[4 * a + 3] = slope;
      }
      // The second term keeps the atlas from shrinking into a region with no variance to explain.
      equations.add(row, unexplained * (samples[4 * p] - mean) - residuals[p], precision);
    }
    resistStrain(equations, map);
    for (int k = 0; k < PARAMETERS; k++) {
      equations.pull(k, 0, k % 4 == 3 ? 0.01 : 50);
    }
    return equations.solve();
  }

  /** Adds the cost of stretching and shearing. Size and rotation are free. */
  private static void resistStrain(NormalEquations equations, Affine map) {
    double square = Math.pow(Math.abs(map.determinant()), 2.0 / 3);
    for (int a = 0; a < 3; a++) {
      for (int b = 0; b < 3; b++) {
        double product = 0;
        double[] row = new double[PARAMETERS];
        for (int c = 0; c < 3; c++) {
          product += map.get(c, a) * map.get(c, b) / square;
          row[5 * c] = a == b ? -1.0 / 3 : 0;
        }
        row[4 * a + b] += 0.5;
        row[4 * b + a] += 0.5;
        double strain = 0.5 * (a == b ? Math.log(product) : product);
        equations.add(row, -strain, (a == b ? 1 : 4) / (STRAIN_SD * STRAIN_SD));
      }
    }
  }
}
