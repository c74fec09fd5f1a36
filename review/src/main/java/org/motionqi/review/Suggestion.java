package org.motionqi.review;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A rated scan, and how much the model could learn from it.
 *
 * @param tooHigh whether the model errs towards motion, so that clean labels are wanted
 * @param swaps the number of scans of its kind, with another grade, that the score puts on the
 *     wrong side of it
 * @param distance how far the score is from 0 for no motion, ½ for mild and 1 for severe
 */
record Suggestion(int number, Grade grade, boolean tooHigh, int swaps, double distance) {
  /** The most swaps first; among equals, the greatest distance. */
  static List<Suggestion> rank(Map<String, Grade> grades, Archive archive) {
    List<ScoredScan> scans =
        grades.keySet().stream().map(archive::get).filter(ScoredScan::isScored).toList();
    List<Grade> given =
        scans.stream().map(scan -> Objects.requireNonNull(grades.get(scan.id()))).toList();
    List<Suggestion> ranked = new ArrayList<>();
    for (int i = 0; i < scans.size(); i++) {
      int swaps = 0;
      double score = scans.get(i).score();
      Grade grade = given.get(i);
      for (int j = 0; j < scans.size(); j++) {
        swaps +=
            scans.get(j).kind().equals(scans.get(i).kind())
                    && (given.get(j).level() - grade.level()) * (scans.get(j).score() - score) < 0
                ? 1
                : 0;
      }
      double excess = score - grade.level() / 2.0;
      boolean tooHigh = grade == Grade.NONE || (grade == Grade.MILD && excess > 0);
      ranked.add(new Suggestion(scans.get(i).number(), grade, tooHigh, swaps, Math.abs(excess)));
    }
    ranked.sort(
        Comparator.comparingInt(Suggestion::swaps)
            .thenComparingDouble(Suggestion::distance)
            .reversed());
    return ranked;
  }
}
