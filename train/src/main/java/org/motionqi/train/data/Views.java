package org.motionqi.train.data;

import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.motionqi.imaging.Volume;
import org.motionqi.model.network.Steadiness;

/** A second view of a pair of tiles: both under one more nuisance, with the same targets. */
final class Views {
  private Views() {}

  /** Under a random nuisance. */
  static TilePair second(TilePair pair) {
    SplittableRandom random = new SplittableRandom(~pair.seed());
    return random.nextDouble() < 0.04 ? stripped(pair) : changed(pair, any(pair.still(), random));
  }

  /** Under the nuisance whose turn it is, for a pair's place in the run. */
  static TilePair inTurn(TilePair pair, long index) {
    SplittableRandom random = new SplittableRandom(~pair.seed());
    int turn = (int) (index % Steadiness.NUISANCES);
    return turn == Steadiness.NUISANCES - 1 && random.nextBoolean()
        ? stripped(pair)
        : changed(pair, numbered(turn, pair.still(), random));
  }

  private static TilePair stripped(TilePair pair) {
    return pair.with(Tones.strip(pair.still()), Tones.strip(pair.moved()));
  }

  private static TilePair changed(TilePair pair, UnaryOperator<Volume> change) {
    return pair.with(
        pair.still().with(change.apply(pair.still().image())),
        pair.moved().with(change.apply(pair.moved().image())));
  }

  private static UnaryOperator<Volume> any(Patch still, SplittableRandom random) {
    double choice = random.nextDouble();
    if (choice < 0.23) {
      return Tones.stretch(
          still, random, () -> random.nextInt(3) > 0 ? weaker(random) : stronger(random));
    }
    if (choice < 0.38) {
      return Filters.enlarge(random.nextDouble(1.06, 1.22));
    }
    if (choice < 0.55) {
      return Filters.noise(random.nextDouble(0.015, 0.055), random);
    }
    return choice < 0.75 ? Filters.vendors(random) : Filters.any(random);
  }

  /** Opposite changes have turns of their own, since their shifts would cancel. */
  private static UnaryOperator<Volume> numbered(int turn, Patch still, SplittableRandom random) {
    return switch (turn) {
      case 0, 6, 8 -> {
        double factor = turn == 8 ? stronger(random) : weaker(random);
        yield Tones.stretch(still, random, () -> factor);
      }
      case 1 -> Filters.noise(random.nextDouble(0.025, 0.055), random);
      case 2 -> Filters.enlarge(random.nextDouble(1.06, 1.22));
      case 3 -> Filters.denoise(random);
      case 4 -> Filters.blur(random);
      case 5 -> Filters.sharpen(random);
      case 7 -> Filters.truncate(random, 4, 1);
      case 9 -> Filters.noise(random.nextDouble(0.01, 0.03), random);
      case 10 ->
          random.nextBoolean()
              ? Filters.truncate(random, 0.7, 1)
              : Filters.truncate(random, 4, 0.5);
      default -> Filters.resampleTwice(random);
    };
  }

  private static double weaker(SplittableRandom random) {
    return random.nextDouble(0.4, 0.75);
  }

  private static double stronger(SplittableRandom random) {
    return random.nextDouble(1.2, 1.55);
  }
}
