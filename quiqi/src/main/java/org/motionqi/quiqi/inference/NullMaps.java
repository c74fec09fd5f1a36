package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Parallel;
import org.motionqi.quiqi.data.FeatureBlock;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.glm.Rows;
import org.motionqi.quiqi.glm.ScanCovariance;

/**
 * Fits many random models to the same residuals, and keeps the extremes of each map.
 *
 * <p>A draw's statistic needs only a feature's whitened residuals, scaled to length 1, along a few
 * directions, so all draws of all features are one matrix product. It is taken in tiles whose
 * shapes depend on the data alone, and maxima do not depend on order, so the threads change
 * nothing.
 */
final class NullMaps {
  private static final int TILE_ROWS = 384;
  private static final int TILE_COLUMNS = 512;
  private static final int TILE_VALUES = 1 << 22;
  private static final int ROUND_VALUES = 1 << 24;

  /** The most voxels above the forming threshold that a round is expected to keep. */
  private static final double ROUND_VOXELS = 1 << 23;

  private final FeatureData data;
  private final ScanCovariance covariance;
  private final double[][] removed;
  private final double[][] negatedRemovedByScan;
  private final InferenceOptions options;

  /** Takes the residuals of the whitened data after some orthonormal directions are removed. */
  NullMaps(
      FeatureData data, ScanCovariance covariance, double[][] removed, InferenceOptions options) {
    this.data = data;
    this.covariance = covariance;
    this.removed = removed;
    this.options = options;
    negatedRemovedByScan = new double[data.scanCount()][removed.length];
    for (int k = 0; k < removed.length; k++) {
      for (int i = 0; i < data.scanCount(); i++) {
        negatedRemovedByScan[i][k] = -removed[k][i];
      }
    }
  }

  /** Adds the draws up to one. Clusters form above a statistic, which is infinite for a table. */
  void add(Extremes extremes, int end, double formingThreshold, String stage) {
    Draws draws = extremes.draws();
    int scans = data.scanCount();
    int fitting = Math.min(TILE_ROWS, TILE_VALUES / scans) / Math.max(1, draws.linear());
    int perTile = Math.max(1, Math.min(fitting, extremes.mostDrawsAtOnce()));
    double tileValues = (double) perTile * Math.max(1, draws.linear() + draws.squared()) * scans;
    double tileVoxels = 2 * options.clusterFormingP() * perTile * data.featureCount();
    int perRound =
        perTile * (int) Math.max(1, Math.min(ROUND_VALUES / tileValues, ROUND_VOXELS / tileVoxels));
    perRound = Math.min(perRound, extremes.mostDrawsAtOnce() / perTile * perTile);
    int width = Math.max(16, Math.min(TILE_COLUMNS, TILE_VALUES / 2 / scans));
    int blocks = (data.featureCount() + width - 1) / width;
    float forming =
        Double.isFinite(formingThreshold) ? (float) draws.share(formingThreshold) : Float.MAX_VALUE;
    @Nullable Worker[] workers = new Worker[options.threads()];
    AtomicLong done = new AtomicLong((long) extremes.count() * blocks);
    while (extremes.count() < end) {
      int to = Math.min(end, extremes.count() + perRound);
      DrawTile[] tiles = tiles(extremes, forming, to, perTile);
      // With fewer blocks than threads, as in a table, the tiles are shared out too.
      int shares = Math.min(tiles.length, (options.threads() + blocks - 1) / blocks);
      Parallel.forEachOnWorker(
          blocks * shares,
          options.threads(),
          (number, task) -> {
            Worker worker = workers[number];
            if (worker == null) {
              worker = new Worker(draws, perTile, Math.min(width, data.featureCount()));
              workers[number] = worker;
            }
            int first = task / shares * width;
            int count = Math.min(width, data.featureCount() - first);
            worker.load(first, count);
            for (int t = task % shares; t < tiles.length; t += shares) {
              tiles[t].scan(worker.ofResiduals, worker.ofSquares, worker.statistic, first, count);
              done.addAndGet(tiles[t].drawCount());
            }
            options.progress().update(stage, done.get() / blocks, end, "");
          });
      Parallel.forEach(tiles.length, options.threads(), t -> tiles[t].measureClusters());
      extremes.complete(to, options.threads());
    }
  }

  private DrawTile[] tiles(Extremes extremes, float forming, int to, int perTile) {
    int from = extremes.count();
    DrawTile[] tiles = new DrawTile[(to - from + perTile - 1) / perTile];
    Parallel.forEach(
        tiles.length,
        options.threads(),
        t -> {
          int first = from + t * perTile;
          int count = Math.min(perTile, to - first);
          tiles[t] = new DrawTile(extremes, forming, first, count, data.scanCount());
        });
    return tiles;
  }

  /** One thread's buffers. */
  private final class Worker {
    private final MatrixProduct ofResiduals;
    private final MatrixProduct ofSquares;
    private final DrawStatistic statistic;
    private final double[][] values;
    private final double[][] coordinates;
    private final float[][] unit;
    private final float[][] squares;

    Worker(Draws draws, int perTile, int width) {
      int scans = data.scanCount();
      statistic = draws.statistics().get();
      squares = new float[draws.squared() > 0 ? scans : 0][width];
      ofResiduals = MatrixProduct.fastest(perTile * draws.linear(), scans, width);
      ofSquares = MatrixProduct.fastest(perTile * draws.squared(), squares.length, width);
      values = FeatureBlock.newRows(scans, width);
      coordinates = FeatureBlock.newRows(removed.length, width);
      unit = new float[scans][width];
    }

    /** Makes a block's residuals, scaled to length 1, and their squares the right matrices. */
    void load(int first, int count) {
      data.read(first, count, values);
      covariance.whiten(values, values, count);
      Rows.multiply(removed, values, coordinates, count);
      double[] scale = new double[count];
      for (int i = 0; i < values.length; i++) {
        Rows.addCombination(values[i], negatedRemovedByScan[i], coordinates, count);
        Rows.addProduct(scale, values[i], values[i], count);
      }
      Arrays.setAll(scale, j -> scale[j] > 0 ? 1 / Math.sqrt(scale[j]) : 0);
      for (int i = 0; i < values.length; i++) {
        Rows.product(values[i], values[i], scale, count);
        Floats.narrow(values[i], unit[i], count);
      }
      for (int i = 0; i < squares.length; i++) {
        Floats.product(squares[i], unit[i], unit[i], count);
      }
      ofResiduals.setRight(unit, count);
      ofSquares.setRight(squares, count);
      statistic.prepare(unit, count);
    }
  }
}
