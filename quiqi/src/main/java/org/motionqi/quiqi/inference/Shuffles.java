package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.glm.WhitenedModel;

/**
 * How each draw rearranges the null residuals. Single scans are shuffled. That cannot test a mean,
 * so their signs are also flipped where a contrast involves the intercept. Repeated scans stay in
 * their places, and each person's keep or change their signs together: the wild cluster bootstrap.
 *
 * @param persons empty for single scans
 */
record Shuffles(int scans, Optional<Persons> persons, boolean flips, long seed) {
  /** Scan i's residual, times its sign, goes to row {@code rows[i]} of the design. */
  record Shuffle(int[] rows, double[] signs) {
    /** The direction whose product with the residuals is this one's with the shuffled residuals. */
    double[] move(double[] direction, boolean signed) {
      double[] moved = new double[rows.length];
      for (int i = 0; i < moved.length; i++) {
        moved[i] = (signed ? signs[i] : 1) * direction[rows[i]];
      }
      return moved;
    }

    /** The way back: the scan whose residual comes to each row, and its sign. */
    Shuffle inverse() {
      Shuffle inverse = new Shuffle(new int[rows.length], new double[rows.length]);
      for (int i = 0; i < rows.length; i++) {
        inverse.rows[rows[i]] = i;
        inverse.signs[rows[i]] = signs[i];
      }
      return inverse;
    }
  }

  static Shuffles of(WhitenedModel model, ContrastTest test, long seed) {
    Optional<Persons> persons = model.covariance().persons();
    boolean ofMean = Arrays.stream(test.contrast().rows()).anyMatch(r -> Math.abs(r[0]) > 1e-12);
    return new Shuffles(model.scanCount(), persons, ofMean || persons.isPresent(), seed);
  }

  boolean permutes() {
    return persons.isEmpty();
  }

  Shuffle get(int draw) {
    SplittableRandom random = Draws.random(seed, draw);
    int[] rows = permutes() ? Draws.shuffled(scans, random) : IntStream.range(0, scans).toArray();
    double[] own = new double[persons.map(Persons::count).orElse(scans)];
    Arrays.setAll(own, k -> flips && random.nextBoolean() ? -1 : 1);
    double[] signs = permutes() ? own : new double[scans];
    persons.ifPresent(known -> Arrays.setAll(signs, i -> own[known.of(i)]));
    return new Shuffle(rows, signs);
  }

  /** One draw's copies of some directions. Those from {@code linear} on meet squared residuals. */
  double[][] move(int draw, double[][] directions, int linear) {
    Shuffle shuffle = get(draw);
    double[][] moved = new double[directions.length][];
    Arrays.setAll(moved, k -> shuffle.move(directions[k], k < linear));
    return moved;
  }
}
