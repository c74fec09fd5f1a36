package org.motionqi.cli;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.motionqi.core.Groups;
import org.motionqi.core.Plural;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.archive.ScoreRow;
import org.motionqi.infer.archive.Scores;

/** The closing lines and the exit code of the commands that score. */
final class ScoreOutcome {
  private ScoreOutcome() {}

  /** For a run that wrote the table. */
  static int whole(Scores scores, PrintWriter out) {
    out.println(Failures.printable(counts(scores)));
    out.println("Motion: " + grades(scores));
    Map<String, Integer> types =
        Groups.counts(
            scores.rows().stream().filter(ScoreRow::isScored).map(ScoreRow::type).sorted());
    if (types.size() > 1) {
      out.println(
          "Scans:  "
              + types.entrySet().stream()
                  .map(type -> type.getKey() + " (" + type.getValue() + ")")
                  .collect(Collectors.joining(", ")));
    }
    out.println("Table:  " + scores.table());
    out.println("Report: " + scores.report());
    return scores.failedCount() == 0 ? 0 : Failures.SOME_FAILED;
  }

  /** For a run that did a part of the job. */
  static int part(Scores scores, String nextStep, PrintWriter out) {
    out.println(Failures.printable(counts(scores)));
    out.println(nextStep);
    return scores.failedCount() == 0 ? 0 : Failures.SOME_FAILED;
  }

  private static String counts(Scores scores) {
    int total = scores.rows().size();
    long warned = scores.rows().stream().filter(row -> !row.warnings().isEmpty()).count();
    return (total - scores.failedCount())
        + " of "
        + Plural.count(total, "scan")
        + " scored"
        + (scores.keptCount() == 0 ? "" : " (" + scores.keptCount() + " kept from an earlier run)")
        + (scores.failedCount() == 0 ? "" : ", " + scores.failedCount() + " failed")
        + (warned == 0 ? "" : ", " + warned + " with warnings")
        + (scores.threshold().isEmpty()
            ? ""
            : ", " + scores.rows().stream().filter(scores::isFlagged).count() + " flagged")
        + ". ROI "
        + scores.roiKind().label()
        + ", model "
        + scores.modelVersion()
        + ".";
  }

  private static String grades(Scores scores) {
    long ungraded =
        scores.rows().stream().filter(row -> row.isScored() && row.grade().isEmpty()).count();
    return Arrays.stream(MotionGrade.values())
            .map(grade -> scores.count(grade) + " " + grade.label())
            .collect(Collectors.joining(", "))
        + (ungraded == 0 ? "" : ", " + ungraded + " not graded");
  }
}
