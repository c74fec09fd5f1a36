package org.motionqi.train.data;

import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.motionqi.annotations.simulation.Incidental;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.model.training.Steadiness;

/** A second view of a pair of tiles: both under one more nuisance, with the same targets. */
final class Views {
  /** Scans that a pipeline has resampled answer otherwise, so these turns start from such tiles. */
  private static final Set<Integer> SMOOTH_TURNS = Set.of(3, 6, 12, 13);

  /** Vessels are the most like ringing, and come twice. */
  private static final List<Incidental> INCIDENTALS =
      List.of(Incidental.VESSELS, Incidental.LESIONS, Incidental.CSF_FLOW, Incidental.VESSELS);

  private Views() {}

  /** Under a random nuisance. */
  static TilePair second(TilePair pair) {
    SplittableRandom random = new SplittableRandom(~pair.seed());
    return random.nextDouble() < 0.04 ? stripped(pair) : changed(pair, any(pair.still(), random));
  }

  /**
   * Both views of a pair, the second under the nuisance whose turn it is at its place in the run.
   */
  static List<TilePair> inTurn(TilePair pair, long index) {
    SplittableRandom random = new SplittableRandom(~pair.seed());
    int turn = (int) (index % Steadiness.NUISANCES);
    TilePair first = SMOOTH_TURNS.contains(turn) ? changed(pair, softening(random)) : pair;
    return List.of(
        first,
        turn == Steadiness.NUISANCES - 1 && random.nextBoolean()
            ? stripped(first)
            : changed(first, numbered(turn, first.still(), random)));
  }

  private static UnaryOperator<Volume> softening(SplittableRandom random) {
    return random.nextBoolean() ? Filters.resampleTwice(random) : Filters.blur(random);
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
          still, wide(random), random.nextInt(3) > 0 ? weaker(random) : stronger(random));
    }
    if (choice < 0.38) {
      return Filters.enlarge(random.nextDouble(1.06, 1.22));
    }
    if (choice < 0.55) {
      return Filters.noise(random.nextDouble(0.015, 0.055), random);
    }
    return choice < 0.75 ? Filters.vendors(random) : Filters.any(random);
  }

  /**
   * Changes whose shifts are opposite, and would cancel, have turns of their own. Weak contrast has
   * the most, since it goes with age, and so gets into findings.
   */
  private static UnaryOperator<Volume> numbered(int turn, Patch still, SplittableRandom random) {
    return switch (turn) {
      case 0, 6 -> Tones.stretch(still, wide(random), weaker(random));
      case 3, 9, 12 -> Tones.stretch(still, narrow(random), weaker(random));
      case 14 -> Tones.sparingNoise(still, narrow(random), weaker(random));
      case 8 -> Tones.stretch(still, wide(random), stronger(random));
      case 1 ->
          random.nextBoolean()
              ? Filters.noise(random.nextDouble(0.015, 0.055), random)
              : Filters.coarseNoise(random.nextDouble(0.02, 0.065), random);
      case 11 -> incidental(still, random);
      case 16 -> Filters.coarsen(random.nextDouble(1.15, 1.45));
      case 2 -> Filters.enlarge(random.nextDouble(1.06, 1.22));
      case 15 -> Filters.denoise(random);
      case 4 -> Filters.blur(random);
      case 5, 13 -> Filters.sharpen(random);
      case 7 -> Filters.truncate(random, 4, 1);
      case 10 ->
          random.nextBoolean()
              ? Filters.truncate(random, 0.7, 1)
              : Filters.truncate(random, 4, 0.5);
      default -> Filters.resampleTwice(random);
    };
  }

  private static UnaryOperator<Volume> incidental(Patch still, SplittableRandom random) {
    Mask brain = Mask.empty(still.image().grid());
    for (int i = 0; i < still.labels().length; i++) {
      brain.data()[i] = still.labels()[i] != CachedVolume.OUTSIDE;
    }
    return INCIDENTALS
        .get(random.nextInt(INCIDENTALS.size()))
        .place(still.image(), brain, random.nextLong());
  }

  /** Quantiles that mostly take in a tissue's noise, which so shrinks with the step. */
  private static Tones.Step wide(SplittableRandom random) {
    return new Tones.Step(random.nextDouble(0.2, 0.55), random.nextDouble(0.7, 0.99));
  }

  /** Quantiles that leave much of the noise of both tissues outside the step. */
  private static Tones.Step narrow(SplittableRandom random) {
    return new Tones.Step(random.nextDouble(0.22, 0.48), random.nextDouble(0.62, 0.88));
  }

  private static double weaker(SplittableRandom random) {
    return random.nextDouble(0.4, 0.75);
  }

  private static double stronger(SplittableRandom random) {
    return random.nextDouble(1.2, 1.55);
  }
}
