package org.motionqi.review;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.motionqi.core.MotionqiException;

/** The raters' turns. What it hands to the page holds no score and no name of a scan. */
final class BlindRating {
  private static final int LONGEST_NAME = 40;
  private static final int MOST_RATERS = 50;
  private static final int LARGEST_SAMPLE = 1000;

  /** A rater who starts or comes back. The first one decides the size of the sample. */
  record Entry(String name, int size) {}

  /** A grade, with the one that the page takes it to replace. */
  record Change(Grade grade, Grade was) {}

  /** What the page may know of a rater. */
  record Sheet(int number, String name, List<Grade> grades, int locked) {}

  private final Archive archive;
  private final ReviewFolder folder;
  private final long seed;
  private final Set<String> opened = ConcurrentHashMap.newKeySet();

  BlindRating(Archive archive, ReviewFolder folder, long seed) {
    this.archive = archive;
    this.folder = folder;
    this.seed = seed;
  }

  Sheet enter(Entry entry) {
    String name = entry.name().strip();
    if (name.isEmpty() || name.length() > LONGEST_NAME || name.matches("(?s).*\\p{Cc}.*")) {
      throw Refusal.malformed("Give a name of 1 to " + LONGEST_NAME + " characters.");
    }
    Work changed = folder.change(work -> find(work, name) < 0 ? add(work, name, entry) : work);
    return sheet(changed, find(changed, name));
  }

  private Work add(Work work, String name, Entry entry) {
    if (work.raters().size() >= MOST_RATERS) {
      throw Refusal.malformed("A review takes at most " + MOST_RATERS + " raters.");
    }
    Sample sample = work.sample();
    if (sample == null) {
      if (entry.size() < 1 || entry.size() > LARGEST_SAMPLE) {
        throw Refusal.malformed("A sample has 1 to " + LARGEST_SAMPLE + " scans.");
      }
      sample = Sample.draw(archive.scored(), entry.size(), seed, archive.modelVersion());
    }
    return work.withSample(sample)
        .withSources(sample.weights().keySet().stream().map(archive::get).toList())
        .withRater(work.raters().size(), Rater.of(name, sample));
  }

  private static int find(Work work, String name) {
    int number = work.raters().size() - 1;
    while (number >= 0 && !work.raters().get(number).name().equalsIgnoreCase(name)) {
      number--;
    }
    return number;
  }

  static Sheet sheet(Work work, int number) {
    Rater rater = Routes.at(work.raters(), number);
    List<Grade> grades = rater.turns().stream().map(Rater.Turn::grade).toList();
    return new Sheet(number, rater.name(), grades, rater.locked());
  }

  ScoredScan scan(int rater, int turn) {
    return archive.get(Routes.at(Routes.at(folder.work().raters(), rater).turns(), turn).scanId());
  }

  /** Saves a grade. Sending it again, as after a lost answer, does no harm. */
  Sheet rate(int number, int position, Change change) {
    return sheet(folder.change(work -> rated(work, number, position, change)), number);
  }

  private Work rated(Work work, int number, int position, Change change) {
    Rater rater = Routes.at(work.raters(), number);
    Rater.Turn turn = Routes.at(rater.turns(), position);
    if (change.grade() == Grade.OPEN || position > rater.done()) {
      throw Refusal.malformed("Give each scan a grade, in the order in which they come.");
    }
    if (turn.grade() == change.grade()) {
      return work;
    }
    if (position < rater.locked()) {
      throw Refusal.conflict("This grade is final, since you have seen the results.");
    }
    if (turn.grade() != change.was()) {
      throw Refusal.conflict(
          "Another tab has rated this scan as " + turn.grade().word() + ", which still stands.");
    }
    Work current = work.withOpened(opened);
    boolean seen = current.opened().contains(turn.scanId());
    return current.withRater(number, rater.with(position, change.grade(), seen));
  }

  /** Makes a rater's grades so far final, before the results can sway them. */
  Work lock(int number) {
    return folder.change(
        work -> work.withRater(number, Routes.at(work.raters(), number).withGradesLocked()));
  }

  /** Notes that a scan is on show beside its score. */
  boolean noteOpened(ScoredScan scan) {
    try {
      if (opened.add(scan.id())) {
        folder.change(work -> work.withOpened(opened));
      }
      return true;
    } catch (MotionqiException diskIsFull) {
      // Looking needs no disk, and the next grade takes the note along.
      return false;
    }
  }
}
