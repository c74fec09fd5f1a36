package org.motionqi.train.data;

import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.motionqi.imaging.Volume;

/** A second view of a pair of tiles: both under one more nuisance, with the same targets. */
final class Views {
  private Views() {}

  static TilePair second(TilePair pair) {
    SplittableRandom random = new SplittableRandom(~pair.seed());
    if (random.nextDouble() < 0.04) {
      return pair.with(Tones.strip(pair.still()), Tones.strip(pair.moved()));
    }
    UnaryOperator<Volume> change = nuisance(pair.still(), random);
    return pair.with(
        pair.still().with(change.apply(pair.still().image())),
        pair.moved().with(change.apply(pair.moved().image())));
  }

  private static UnaryOperator<Volume> nuisance(Patch still, SplittableRandom random) {
    double choice = random.nextDouble();
    if (choice < 0.23) {
      return Tones.levelled(still, Tones.stretch(still, random));
    }
    if (choice < 0.38) {
      return Filters.enlarge(random.nextDouble(1.06, 1.22));
    }
    if (choice < 0.55) {
      return Filters.noise(random.nextDouble(0.015, 0.055), random);
    }
    return choice < 0.75 ? Filters.vendors(random) : Filters.any(random);
  }
}
