package org.motionqi.model.network;

/**
 * The gradient of an additive U-Net with fixed normalisation statistics, one tile at a time. Not
 * safe for concurrent use.
 */
interface TileGradient extends AutoCloseable {
  /** A tile's probabilities, and the gradient of their weighted cross-entropy. */
  record Result(float[] motion, Weights gradient) {}

  void setWeights(Weights weights);

  /** Takes the weights that were set last. */
  Result differentiate(Weights weights, Tile tile, long dropoutSeed);

  @Override
  void close();
}
