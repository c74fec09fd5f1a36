package org.motionqi.review;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * One person's way through the sample. Turns are rated in order, so whoever stops early has rated a
 * random part of it.
 *
 * @param locked the number of turns that were rated when the rater last saw the results
 */
record Rater(String name, List<Turn> turns, int locked) {
  private static final int SCANS_PER_REPEAT = 6;
  private static final int SHORTEST_GAP = 10;

  /**
   * A scan as it comes up.
   *
   * @param repeat whether it has come up before
   * @param seen whether it had been opened beside its score when it was rated
   */
  record Turn(String scanId, boolean repeat, Grade grade, boolean seen) {}

  /** Shuffles the sample for this name, and shows some scans again, well after their first turn. */
  static Rater of(String name, Sample sample) {
    long seed = 31 * sample.seed() + name.toLowerCase(Locale.ROOT).hashCode();
    Random random = new Random(new SplittableRandom(seed).nextLong());
    List<Turn> turns = new ArrayList<>();
    sample.weights().keySet().forEach(id -> turns.add(new Turn(id, false, Grade.OPEN, false)));
    Collections.shuffle(turns, random);
    int size = turns.size();
    int gap = Math.min(SHORTEST_GAP, size / 2);
    List<Turn> early = new ArrayList<>(turns.subList(0, size - gap));
    Collections.shuffle(early, random);
    for (Turn first : early.subList(0, size < 3 ? 0 : Math.max(1, size / SCANS_PER_REPEAT))) {
      int from = turns.indexOf(first) + 1 + gap;
      turns.add(
          from + random.nextInt(turns.size() - from + 1),
          new Turn(first.scanId(), true, Grade.OPEN, false));
    }
    return new Rater(name, turns, 0);
  }

  /** The number of turns that are over. */
  int done() {
    return (int) turns.stream().filter(turn -> turn.grade() != Grade.OPEN).count();
  }

  /** The ratings of first or of second turns, by {@code scan_id}. */
  Map<String, Grade> ratings(boolean repeats) {
    Map<String, Grade> grades = new LinkedHashMap<>();
    turns.stream()
        .filter(turn -> turn.repeat() == repeats && turn.grade().isRating())
        .forEach(turn -> grades.put(turn.scanId(), turn.grade()));
    return grades;
  }

  Rater with(int position, Grade grade, boolean seen) {
    List<Turn> changed = new ArrayList<>(turns);
    Turn old = turns.get(position);
    changed.set(position, new Turn(old.scanId(), old.repeat(), grade, seen));
    return new Rater(name, changed, locked);
  }

  Rater withGradesLocked() {
    return new Rater(name, turns, done());
  }
}
