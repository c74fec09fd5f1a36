package org.motionqi.review;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.motionqi.annotations.Annotation;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.BrainMask;
import org.motionqi.imaging.io.Images;

/** Reads scans as {@code score} does, and what lies over them, for the page. */
final class ScanVoxels {
  private static final int SAMPLED_VOXELS = 50_000;

  /** How far the 16 bits reach beyond bright tissue. A stray huge voxel costs no precision. */
  private static final double HEADROOM = 4;

  private record Loaded(ScoredScan scan, Volume volume) {}

  /** Bounds the memory, however many tabs ask at once. */
  private final Semaphore turns = new Semaphore(2, true);

  private final Map<Integer, Grid> grids = new ConcurrentHashMap<>();
  private volatile @Nullable Loaded last;
  private final Archive archive;

  ScanVoxels(Archive archive) {
    this.archive = archive;
  }

  /** The scan in 16 bits, little-endian, in its stored order. */
  Reply image(ScoredScan scan) {
    Volume volume = volume(scan);
    float[] values = volume.data();
    double[] sample =
        new SplittableRandom(0)
            .ints(SAMPLED_VOXELS, 0, values.length)
            .mapToDouble(i -> Float.isFinite(values[i]) ? values[i] : 0)
            .sorted()
            .toArray();
    float low = (float) sample[SAMPLED_VOXELS / 1000];
    double bright = sample[SAMPLED_VOXELS - SAMPLED_VOXELS / 1000];
    double range = (bright > low ? bright : sample[SAMPLED_VOXELS - 1]) - low;
    float scale = (float) (range > 0 ? 0xffff / HEADROOM / range : 1);
    return Reply.voxels(
        VoxelOrder.of(volume.grid()), 2L * values.length, out -> send(values, low, scale, out));
  }

  private static void send(float[] values, float low, float scale, OutputStream out)
      throws IOException {
    byte[] piece = new byte[1 << 18];
    for (int from = 0; from < values.length; from += piece.length / 2) {
      int count = Math.min(piece.length / 2, values.length - from);
      for (int i = 0; i < count; i++) {
        int level = Math.max(0, Math.min(0xffff, (int) ((values[from + i] - low) * scale + 0.5f)));
        piece[2 * i] = (byte) level;
        piece[2 * i + 1] = (byte) (level >> 8);
      }
      out.write(piece, 0, 2 * count);
    }
  }

  Reply overlay(ScoredScan scan) {
    Path map = scan.map();
    Path roi = scan.roi();
    if (map == null || roi == null) {
      throw new Refusal(404, "This scan has no motion map. Score without --no-maps to get one.");
    }
    Grid grid = grid(scan);
    return inTurn(
        () -> {
          float[] values = onGrid(map, grid);
          MotionOverlay overlay = new MotionOverlay(VoxelOrder.of(grid), values);
          overlay.addRoi(onGrid(roi, grid));
          return Reply.sparseVoxels(overlay.places(values), overlay.voxels());
        });
  }

  private static float[] onGrid(Path file, Grid grid) {
    Volume volume = Images.read(file);
    if (!volume.grid().matches(grid)) {
      throw MotionqiException.badData(file, "is not on the scan's grid. Score the scan again.");
    }
    return volume.data();
  }

  /** Where training takes labels. */
  Reply head(ScoredScan scan) {
    return inTurn(() -> bytes(Annotation.headOf(read(scan))));
  }

  /** What a clean slice covers, as in {@code annotations import}. */
  Reply brain(ScoredScan scan) {
    return inTurn(() -> bytes(BrainMask.of(read(scan))));
  }

  /** A scan's labels as training will judge them. */
  Annotation check(ScoredScan scan, Path labels) {
    return inTurn(() -> Annotation.read(labels, read(scan)));
  }

  /** Writes a scan as one image. */
  void write(ScoredScan scan, Path file) {
    Images.write(file, volume(scan));
  }

  /** Whether a scan is made of echoes or of DICOM files, and so is no image for a manifest. */
  static boolean isAssembled(ScoredScan scan) {
    return scan.echoFiles() > 1
        || Files.isDirectory(scan.source())
        || Images.readHeader(scan.source()).volumeCount() > 1;
  }

  private Volume volume(ScoredScan scan) {
    return inTurn(() -> read(scan));
  }

  Grid grid(ScoredScan scan) {
    Grid known = grids.get(scan.number());
    return known != null ? known : volume(scan).grid();
  }

  private static Reply bytes(Mask mask) {
    boolean[] inside = mask.data();
    byte[] voxels = new byte[inside.length];
    for (int i = 0; i < inside.length; i++) {
      voxels[i] = (byte) (inside[i] ? 1 : 0);
    }
    return Reply.sparseVoxels(Map.of(), voxels);
  }

  private Volume read(ScoredScan scan) {
    Loaded loaded = last;
    if (loaded != null && loaded.scan().equals(scan)) {
      return loaded.volume();
    }
    last = null;
    Volume volume = Images.readScan(archive.files(scan), Progress.NONE);
    grids.put(scan.number(), volume.grid());
    last = new Loaded(scan, volume);
    return volume;
  }

  private <T> T inTurn(Supplier<T> job) {
    turns.acquireUninterruptibly();
    try {
      return job.get();
    } finally {
      turns.release();
    }
  }
}
