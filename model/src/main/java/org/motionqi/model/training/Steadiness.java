package org.motionqi.model.training;

import java.util.Arrays;
import org.motionqi.model.network.Tile;

/**
 * The penalty on a score that differs between two views of one tile. With D the difference of the
 * views' mean probabilities, it is strength × D², times the tile's weight; beyond {@link
 * #LARGEST_DIFFERENCE} it grows linearly. Cross-entropy alone hardly minds a shift of 0.05, which
 * is half of what mild motion does to a scan's score.
 *
 * <p>It fades out between mean targets of {@link #MILD} and {@link #HEAVY}. Noise hides heavy
 * motion and mimics faint motion, so over all tiles the two shifts would cancel and both remain.
 *
 * <p>Most of D² is scatter, which a scan's mean does not have. To remove the mean shifts, the
 * nuisances may come in turn. Each then keeps a running mean M of its D, and the penalty gains
 * {@link #MEAN_STRENGTH} × M². A nuisance shifts low and high scores in opposite directions, so
 * there is one M for each class and level of the score.
 */
public final class Steadiness {
  /** The number of nuisances that come in turn: pair k of a run has number k modulo this. */
  public static final int NUISANCES = 18;

  private static final double LARGEST_DIFFERENCE = 0.1;
  private static final double MILD = 0.45;
  private static final double HEAVY = 0.65;

  private static final double MEAN_STRENGTH = 150;

  /** A running mean follows about this many tiles. */
  private static final double MEMORY = 40;

  /** Where one level of the score ends and the next begins, in still and in moved tiles. */
  private static final double[][] LEVEL_EDGES = {{0.09, 0.16}, {0.16, 0.32}};

  private static final int LEVELS = 3;

  private final double strength;

  /** Empty unless the nuisances come in turn. */
  final float[] meanShifts;

  Steadiness(double strength, boolean inTurn) {
    this.strength = strength;
    meanShifts = new float[inTurn ? NUISANCES * 2 * LEVELS : 0];
  }

  /** The place in a batch of a tile's other view: batches are still, moved, and both again. */
  static int otherView(int index) {
    return index ^ 2;
  }

  /**
   * The tile with targets whose cross-entropy has the gradient of its own plus that of the penalty.
   * They may lie outside 0 to 1. A first view updates its running mean, and so must come last.
   *
   * @param number the tile's place in the whole run
   * @param own the network's probabilities for this view
   * @param other those for the other view
   */
  Tile pull(Tile tile, long number, float[] own, float[] other) {
    float[] targets = tile.targets().clone();
    double mine = mean(own, tile);
    double theirs = mean(other, tile);
    double held = Math.max(-LARGEST_DIFFERENCE, Math.min(LARGEST_DIFFERENCE, mine - theirs));
    double share = Math.max(0, Math.min(1, (HEAVY - mean(targets, tile)) / (HEAVY - MILD)));
    double pull = strength * held;
    if (meanShifts.length > 0) {
      int slot = slot(number, (mine + theirs) / 2);
      boolean first = number % 4 < 2;
      pull += MEAN_STRENGTH * (first ? meanShifts[slot] : -meanShifts[slot]);
      if (first) {
        meanShifts[slot] += (float) (share * (held - meanShifts[slot]) / MEMORY);
      }
    }
    float slope = (float) (2 * share * pull);
    for (int i = 0; i < own.length; i++) {
      targets[i] -= slope * own[i] * (1 - own[i]);
    }
    return new Tile(tile.channels(), targets, tile.weights());
  }

  private static int slot(long number, double score) {
    int moved = (int) (number % 2);
    long level = Arrays.stream(LEVEL_EDGES[moved]).filter(edge -> score >= edge).count();
    return (int) ((number / 4 % NUISANCES * 2 + moved) * LEVELS + level);
  }

  private static double mean(float[] values, Tile tile) {
    double total = 1e-12;
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      total += tile.weights()[i];
      sum += tile.weights()[i] * values[i];
    }
    return sum / total;
  }
}
