package org.motionqi.imaging.anatomy;

import java.util.Arrays;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;

/**
 * Dilation by a small ball, 64 voxels at a time. A ball is a bundle of runs along x: the rows are
 * widened one voxel after another, and at each width are laid over the rows that such a run joins.
 */
final class BallDilation {
  private final Grid grid;
  private final int words;
  private final long[] widened;
  private final long[] result;

  private BallDilation(Grid grid) {
    this.grid = grid;
    words = (grid.nx() + 63) / 64;
    widened = new long[words * grid.ny() * grid.nz()];
    result = new long[widened.length];
  }

  /** The voxels at most a radius from one whose flag is the target. */
  static boolean[] near(Mask mask, boolean target, double radiusMm) {
    Grid grid = mask.grid();
    BallDilation dilation = new BallDilation(grid);
    int rows = grid.ny() * grid.nz();
    if (!target) {
      for (int row = 0; row < rows; row++) {
        dilation.flip(row, 0, grid.nx());
      }
    }
    mask.forEachRun((y, z, first, end) -> dilation.flip(z * grid.ny() + y, first, end));
    int reachY = (int) (radiusMm / grid.voxelSizeMm(1));
    int reachZ = (int) (radiusMm / grid.voxelSizeMm(2));
    for (int half = 0; half <= radiusMm / grid.voxelSizeMm(0); half++) {
      for (int dz = -reachZ; dz <= reachZ; dz++) {
        for (int dy = -reachY; dy <= reachY; dy++) {
          double y = dy * grid.voxelSizeMm(1);
          double z = dz * grid.voxelSizeMm(2);
          double left = radiusMm * radiusMm - y * y - z * z;
          if (left >= 0 && (int) (Math.sqrt(left) / grid.voxelSizeMm(0)) == half) {
            dilation.overlay(dy, dz);
          }
        }
      }
      dilation.widen();
    }
    boolean[] out = new boolean[grid.voxelCount()];
    for (int row = 0; row < rows; row++) {
      dilation.unpack(out, row);
    }
    return out;
  }

  private void flip(int row, int first, int end) {
    for (int word = first / 64; 64 * word < end; word++) {
      long from = -1L << Math.max(0, first - 64 * word);
      long until = -1L >>> Math.max(0, 64 * word + 64 - end);
      widened[row * words + word] ^= from & until;
    }
  }

  private void unpack(boolean[] flags, int row) {
    int end = (row + 1) * grid.nx();
    for (int word = 0; word < words; word++) {
      int start = row * grid.nx() + 64 * word;
      for (long bits = result[row * words + word]; bits != 0; ) {
        // Adding a run's lowest bit clears the run, and sets the bit after it.
        long carried = bits + Long.lowestOneBit(bits);
        int first = Math.min(end, start + Long.numberOfTrailingZeros(bits));
        Arrays.fill(flags, first, Math.min(end, start + Long.numberOfTrailingZeros(carried)), true);
        bits &= carried;
      }
    }
  }

  private void widen() {
    for (int start = 0; start < widened.length; start += words) {
      long before = 0;
      for (int word = 0; word < words; word++) {
        long bits = widened[start + word];
        long after = word + 1 < words ? widened[start + word + 1] : 0;
        widened[start + word] = bits | bits << 1 | bits >>> 1 | before >>> 63 | after << 63;
        before = bits;
      }
    }
  }

  private void overlay(int dy, int dz) {
    int shift = (dz * grid.ny() + dy) * words;
    int count = (grid.ny() - Math.abs(dy)) * words;
    for (int z = Math.max(0, -dz); z < Math.min(grid.nz(), grid.nz() - dz); z++) {
      int start = (z * grid.ny() + Math.max(0, -dy)) * words;
      for (int i = start; i < start + count; i++) {
        result[i] |= widened[i + shift];
      }
    }
  }
}
