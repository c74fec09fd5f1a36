package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.motionqi.quiqi.internal.MapSpace;
import org.motionqi.quiqi.internal.Neighbourhood;

/**
 * The largest cluster size, cluster mass and TFCE of each of many null maps. Side 0 is the
 * statistic and side 1 its negative. Different draws may be added from different threads.
 */
final class SpatialNull {
  private final Neighbourhood neighbourhood;
  private final @Nullable Neighbourhood nearest;
  private final double formingThreshold;
  private final Queue<Tfce> idle = new ConcurrentLinkedQueue<>();
  private final double[][] sizes;
  private final double[][] masses;
  private final double[] enhanced;

  SpatialNull(MapSpace space, int draws, double formingThreshold, boolean tfce) {
    neighbourhood = space.neighbourhood();
    nearest = tfce ? space.nearestNeighbours() : null;
    this.formingThreshold = formingThreshold;
    sizes = new double[2][draws];
    masses = new double[2][draws];
    enhanced = new double[tfce ? draws : 0];
  }

  /** Whether only {@link #addMap} will do. */
  boolean wantsWholeMaps() {
    return nearest != null;
  }

  /** Measures a draw's whole map of t or F, which is left alone. */
  void addMap(int draw, float[] statistic) {
    int[][] above = {new int[64], new int[64]};
    int[] counts = new int[2];
    for (int j = 0; j < statistic.length; j++) {
      if (Math.abs(statistic[j]) > formingThreshold) {
        int side = statistic[j] < 0 ? 1 : 0;
        if (counts[side] == above[side].length) {
          above[side] = Arrays.copyOf(above[side], 2 * counts[side]);
        }
        above[side][counts[side]++] = j;
      }
    }
    for (int side = 0; side < 2; side++) {
      float[] heights = new float[counts[side]];
      for (int k = 0; k < heights.length; k++) {
        heights[k] = Math.abs(statistic[above[side][k]]);
      }
      addAbove(side, draw, above[side], heights, heights.length);
    }
    if (nearest != null) {
      Tfce tfce = idle.poll();
      tfce = tfce == null ? new Tfce(nearest) : tfce;
      enhanced[draw] = tfce.largest(statistic);
      idle.add(tfce);
    }
  }

  /** Measures one side of a draw from the features above the forming threshold, in any order. */
  void addAbove(int side, int draw, int[] features, float[] heights, int count) {
    long[] pairs = new long[count];
    Arrays.setAll(pairs, k -> (long) features[k] << 32 | k);
    Arrays.sort(pairs);
    int[] ascending = new int[count];
    Arrays.setAll(ascending, k -> (int) (pairs[k] >>> 32));
    int[] roots = Components.roots(neighbourhood, ascending);
    double[] size = new double[count];
    double[] mass = new double[count];
    for (int k = 0; k < count; k++) {
      double own = neighbourhood.size(ascending[k]);
      size[roots[k]] += own;
      mass[roots[k]] += own * heights[(int) pairs[k]];
    }
    sizes[side][draw] = Arrays.stream(size).max().orElse(0);
    masses[side][draw] = Arrays.stream(mass).max().orElse(0);
  }

  /** Frees the buffers of TFCE, once every draw has been added. */
  void finish() {
    idle.clear();
  }

  /** Each draw's largest cluster on one side, in mm³ or mm². */
  double[] clusterSizes(int side) {
    return sizes[side].clone();
  }

  /** Each draw's greatest cluster mass on one side: the sum of size × height. */
  double[] clusterMasses(int side) {
    return masses[side].clone();
  }

  /** Each draw's largest TFCE on either side; empty unless it was asked for. */
  double[] largestTfce() {
    return enhanced.clone();
  }
}
