package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.motionqi.imaging.Grid;
import org.motionqi.quiqi.internal.Neighbourhood;

/**
 * The connected parts of a sparse set of voxels. Voxels that share a face or an edge are joined.
 */
final class Components {
  /** The nine of a voxel's 18 neighbours that come before it in a volume's array. */
  private static final int[][] EARLIER = {
    {-1, 0, 0},
    {-1, -1, 0},
    {0, -1, 0},
    {1, -1, 0},
    {0, -1, -1},
    {-1, 0, -1},
    {0, 0, -1},
    {1, 0, -1},
    {0, 1, -1}
  };

  private Components() {}

  /** For each of some ascending voxel indices, the position of the first voxel of its part. */
  static int[] roots(Grid grid, int[] voxels) {
    int[] parent = IntStream.range(0, voxels.length).toArray();
    int[] cursors = new int[EARLIER.length];
    for (int j = 0; j < voxels.length; j++) {
      int x = voxels[j] % grid.nx();
      int y = voxels[j] / grid.nx() % grid.ny();
      for (int k = 0; k < EARLIER.length; k++) {
        int[] step = EARLIER[k];
        int nx = x + step[0];
        int ny = y + step[1];
        if (nx < 0 || nx >= grid.nx() || ny < 0 || ny >= grid.ny()) {
          continue;
        }
        int wanted = voxels[j] + grid.index(step[0], step[1], step[2]);
        while (voxels[cursors[k]] < wanted) {
          cursors[k]++;
        }
        if (voxels[cursors[k]] == wanted) {
          int a = find(parent, j);
          int b = find(parent, cursors[k]);
          parent[Math.max(a, b)] = Math.min(a, b);
        }
      }
    }
    for (int j = 0; j < parent.length; j++) {
      parent[j] = parent[parent[j]];
    }
    return parent;
  }

  /** The number of voxels in the largest part. */
  static int largest(Grid grid, int[] voxels) {
    int[] sizes = new int[voxels.length];
    int largest = 0;
    for (int root : roots(grid, voxels)) {
      sizes[root]++;
      largest = Math.max(largest, sizes[root]);
    }
    return largest;
  }

  /** For each of some ascending features, the position of the first feature of its part. */
  static int[] roots(Neighbourhood neighbourhood, int[] features) {
    int[] parent = IntStream.range(0, features.length).toArray();
    int[] around = new int[neighbourhood.mostNeighbours()];
    for (int j = 0; j < features.length; j++) {
      int count = neighbourhood.neighbours(features[j], around);
      for (int n = 0; n < count; n++) {
        int other = around[n] < features[j] ? Arrays.binarySearch(features, 0, j, around[n]) : -1;
        if (other >= 0) {
          int a = find(parent, j);
          int b = find(parent, other);
          parent[Math.max(a, b)] = Math.min(a, b);
        }
      }
    }
    for (int j = 0; j < parent.length; j++) {
      parent[j] = parent[parent[j]];
    }
    return parent;
  }

  /** The root of a tree of a union-find forest, whose path is halved on the way. */
  static int find(int[] parent, int start) {
    int at = start;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }
}
