package org.motionqi.model.network;

/**
 * The penalty on a score that differs between two views of one tile. With D the difference of the
 * views' mean probabilities, it is strength × D², times the tile's weight; beyond {@link
 * #LARGEST_DIFFERENCE} it grows linearly. Cross-entropy alone hardly minds a shift of 0.05, which
 * is half of what mild motion does to a scan's score.
 *
 * <p>It fades out between mean targets of {@link #MILD} and {@link #HEAVY}. Noise hides heavy
 * motion and mimics faint motion, so over all tiles the two shifts would cancel and both remain.
 */
final class Steadiness {
  private static final double LARGEST_DIFFERENCE = 0.1;
  private static final double MILD = 0.45;
  private static final double HEAVY = 0.65;

  private Steadiness() {}

  /** The place in a batch of a tile's other view: batches are still, moved, and both again. */
  static int otherView(int index) {
    return index ^ 2;
  }

  /**
   * The tile with targets whose cross-entropy has the gradient of its own plus that of the penalty.
   * They may lie outside 0 to 1.
   *
   * @param own the network's probabilities for this view
   * @param other those for the other view
   */
  static Tile pull(Tile tile, float[] own, float[] other, double strength) {
    double total = 1e-12;
    double difference = 0;
    double target = 0;
    for (int i = 0; i < own.length; i++) {
      total += tile.weights()[i];
      difference += tile.weights()[i] * (own[i] - other[i]);
      target += tile.weights()[i] * tile.targets()[i];
    }
    double held = Math.max(-LARGEST_DIFFERENCE, Math.min(LARGEST_DIFFERENCE, difference / total));
    double share = Math.max(0, Math.min(1, (HEAVY - target / total) / (HEAVY - MILD)));
    float slope = (float) (2 * strength * share * held);
    float[] targets = tile.targets().clone();
    for (int i = 0; i < own.length; i++) {
      targets[i] -= slope * own[i] * (1 - own[i]);
    }
    return new Tile(tile.channels(), targets, tile.weights());
  }
}
