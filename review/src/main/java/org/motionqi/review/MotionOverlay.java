package org.motionqi.review;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A motion map and its ROI in one byte a voxel, and the places in it that deserve a look. The top
 * bit is the ROI. The rest is 0 where the map has no value, and else the probability from 1 to 127.
 */
final class MotionOverlay {
  private static final int ROI = 0x80;
  private static final int LEVELS = 0x7f;
  private static final double BLOCK_MM = 10;
  private static final int SLICES_PER_PLANE = 2;

  /** A slice across axis 0, 1 or 2 of a {@link VoxelOrder}, and the map's mean in it. */
  record Slice(int axis, int index, double mean) {}

  /**
   * @param worst the highest voxel of the ROI, in the block where the map's mean is highest
   * @param highest slices through much of the brain with the most motion, each plane in turn
   * @param lowest those with the least
   */
  record Places(int[] worst, List<Slice> highest, List<Slice> lowest) {}

  private final VoxelOrder order;
  private final byte[] voxels;

  MotionOverlay(VoxelOrder order, float[] map) {
    this.order = order;
    voxels = new byte[map.length];
    for (int i = 0; i < map.length; i++) {
      voxels[i] = (byte) (map[i] > 0 ? 1 + Math.round(Math.min(1, map[i]) * (LEVELS - 1)) : 0);
    }
  }

  void addRoi(float[] roi) {
    for (int i = 0; i < roi.length; i++) {
      voxels[i] |= (byte) (roi[i] > 0 ? ROI : 0);
    }
  }

  byte[] voxels() {
    return voxels;
  }

  /** Takes the map itself, in which even a still scan has a worst place. */
  Places places(float[] map) {
    int[] size = order.size();
    int[] edge = new int[3];
    int[] blocks = new int[3];
    Means[] slices = new Means[3];
    for (int a = 0; a < 3; a++) {
      edge[a] = (int) Math.max(1, Math.round(BLOCK_MM / order.voxelMm()[a]));
      blocks[a] = (size[a] - 1) / edge[a] + 1;
      slices[a] = new Means(size[a]);
    }
    Means inBlocks = new Means(blocks[0] * blocks[1] * blocks[2]);
    float[] peaks = new float[inBlocks.sums.length];
    int[][] peakPlaces = new int[peaks.length][];
    for (int z = 0; z < size[2]; z++) {
      for (int y = 0; y < size[1]; y++) {
        for (int x = 0; x < size[0]; x++) {
          int i = order.index(x, y, z);
          if ((voxels[i] & LEVELS) == 0) {
            continue;
          }
          slices[0].add(x, map[i]);
          slices[1].add(y, map[i]);
          slices[2].add(z, map[i]);
          if ((voxels[i] & ROI) != 0) {
            int block = (z / edge[2] * blocks[1] + y / edge[1]) * blocks[0] + x / edge[0];
            inBlocks.add(block, map[i]);
            if (map[i] > peaks[block]) {
              peaks[block] = map[i];
              peakPlaces[block] = new int[] {x, y, z};
            }
          }
        }
      }
    }
    List<Integer> ranked = inBlocks.ranked(0.25, -1);
    int[] worst =
        ranked.isEmpty()
            ? Arrays.stream(size).map(n -> n / 2).toArray()
            : peakPlaces[ranked.get(0)];
    return new Places(worst, choose(slices, edge, -1), choose(slices, edge, 1));
  }

  /**
   * Axial first, and a block's edge apart, since neighbouring slices teach the same. A 2D scan has
   * only its own.
   */
  private List<Slice> choose(Means[] slices, int[] apart, int sign) {
    List<Slice> chosen = new ArrayList<>();
    for (int turn = 0; turn < 3 * SLICES_PER_PLANE; turn++) {
      int axis = order.sliceAxis() < 0 ? 2 - turn % 3 : order.sliceAxis();
      slices[axis].ranked(0.5, sign).stream()
          .filter(
              i ->
                  chosen.stream()
                      .noneMatch(s -> s.axis() == axis && Math.abs(s.index() - i) < apart[axis]))
          .findFirst()
          .ifPresent(i -> chosen.add(new Slice(axis, i, slices[axis].mean(i))));
    }
    return chosen;
  }

  /** The map's mean in each of several parts. */
  private static final class Means {
    private final double[] sums;
    private final int[] counts;

    Means(int parts) {
      sums = new double[parts];
      counts = new int[parts];
    }

    void add(int part, float value) {
      sums[part] += value;
      counts[part]++;
    }

    double mean(int part) {
      return sums[part] / counts[part];
    }

    /** The parts with over a share of the fullest one's voxels, rising (1) or falling (−1). */
    List<Integer> ranked(double leastShare, int sign) {
      double least = leastShare * Arrays.stream(counts).max().orElse(0);
      return IntStream.range(0, counts.length)
          .filter(part -> counts[part] > least)
          .boxed()
          .sorted(Comparator.comparingDouble(part -> sign * mean(part)))
          .toList();
    }
  }
}
