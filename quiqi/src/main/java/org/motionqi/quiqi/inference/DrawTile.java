package org.motionqi.quiqi.inference;

import java.util.Arrays;

/**
 * Some consecutive draws as the left matrices of two products, one with the residuals and one with
 * their squares, and what their maps have shown so far.
 */
final class DrawTile {
  private final Draws draws;
  private final Extremes extremes;
  private final float forming;
  private final int firstDraw;
  private final int drawCount;

  /** Direction k of each draw in turn, for each k, so that draws can be scanned in long runs. */
  private final float[] linear;

  private final float[] squared;

  /** What {@link Extremes#addAbove} takes, at 2 × draw + side, in no fixed order. */
  private final long[][] found;

  private final int[] foundCounts;

  /**
   * @param forming the share above which features form clusters
   */
  DrawTile(Extremes extremes, float forming, int firstDraw, int drawCount, int scans) {
    draws = extremes.draws();
    this.extremes = extremes;
    this.forming = forming;
    this.firstDraw = firstDraw;
    this.drawCount = drawCount;
    linear = new float[drawCount * draws.linear() * scans];
    squared = new float[drawCount * draws.squared() * scans];
    for (int draw = 0; draw < drawCount; draw++) {
      double[][] drawn = draws.source().apply(firstDraw + draw);
      for (int k = 0; k < drawn.length; k++) {
        float[] matrix = k < draws.linear() ? linear : squared;
        int start = ((k < draws.linear() ? k : k - draws.linear()) * drawCount + draw) * scans;
        for (int i = 0; i < scans; i++) {
          matrix[start + i] = (float) drawn[k][i];
        }
      }
    }
    found = new long[2 * drawCount][0];
    foundCounts = new int[2 * drawCount];
  }

  int drawCount() {
    return drawCount;
  }

  /** Fits the draws to the block that the products hold. Safe from several threads. */
  void scan(
      MatrixProduct ofResiduals,
      MatrixProduct ofSquares,
      DrawStatistic statistic,
      int first,
      int count) {
    if (draws.linear() > 0) {
      ofResiduals.multiply(linear, drawCount * draws.linear());
    }
    if (draws.squared() > 0) {
      ofSquares.multiply(squared, drawCount * draws.squared());
    }
    float[] share = new float[DrawStatistic.RUN];
    int perRun = DrawStatistic.RUN / count;
    for (int start = 0; start < drawCount; start += perRun) {
      int from = start;
      int run = Math.min(perRun, drawCount - start);
      statistic.compute(
          (into, k) -> {
            if (k < draws.linear()) {
              ofResiduals.rows(k * drawCount + from, run, into);
            } else {
              ofSquares.rows((k - draws.linear()) * drawCount + from, run, into);
            }
          },
          firstDraw + from,
          run * count,
          share);
      for (int d = 0; d < run; d++) {
        keepExtremes(start + d, share, d * count, count, first);
      }
    }
  }

  /** Records each draw's largest clusters, once every block has been scanned. */
  synchronized void measureClusters() {
    for (int k = 0; k < found.length; k++) {
      if (foundCounts[k] > 0) {
        extremes.addAbove(k % 2, firstDraw + k / 2, Arrays.copyOf(found[k], foundCounts[k]));
      }
    }
  }

  private void keepExtremes(int draw, float[] share, int offset, int count, int first) {
    int end = offset + count;
    if (extremes.keepsMaps()) {
      System.arraycopy(share, offset, extremes.map(firstDraw + draw), first, count);
    }
    float floor = floor(draw);
    for (int j = nextAbove(share, offset, end, floor);
        j < end;
        j = nextAbove(share, j + 1, end, floor)) {
      keep(draw, first + j - offset, share[j]);
      floor = floor(draw);
    }
  }

  /** No smaller share matters. Peaks only rise, so one that is out of date does no harm. */
  private float floor(int draw) {
    float negative = draws.rank() == 1 ? extremes.peak(1, firstDraw + draw) : Float.MAX_VALUE;
    return Math.min(forming, Math.min(extremes.peak(0, firstDraw + draw), negative));
  }

  private synchronized void keep(int draw, int feature, float share) {
    int side = share < 0 ? 1 : 0;
    float size = Math.abs(share);
    extremes.raisePeak(side, firstDraw + draw, size);
    if (size > forming) {
      int k = 2 * draw + side;
      if (foundCounts[k] == found[k].length) {
        found[k] = Arrays.copyOf(found[k], 16 + foundCounts[k] * 3 / 2);
      }
      found[k][foundCounts[k]++] = (long) feature << Integer.SIZE | Float.floatToRawIntBits(size);
    }
  }

  private static int nextAbove(float[] values, int from, int end, float floor) {
    for (int j = from; j < end; j++) {
      if (Math.abs(values[j]) > floor) {
        return j;
      }
    }
    return end;
  }
}
