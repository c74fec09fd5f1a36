package org.motionqi.report.score;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.ScanScore;
import org.motionqi.infer.archive.Reporter;
import org.motionqi.infer.archive.ScoreRow;
import org.motionqi.infer.archive.Scores;
import org.motionqi.report.html.HtmlTable;
import org.motionqi.report.html.Numbers;
import org.motionqi.report.html.Page;
import org.motionqi.report.html.Section;

/**
 * The report of a scoring job. Give one to the job: {@code job.reporter(new ScoreReport())}.
 *
 * <p>The page holds the pictures of a few hundred scans, those with the highest scores. It shows
 * the others from the {@code previews} folder beside it.
 */
public final class ScoreReport implements Reporter {

  private static final int MOST_FAILURES_LISTED = 50;

  /** A report with nothing to set. */
  public ScoreReport() {}

  @Override
  public byte[] preview(ScanScore score) {
    return Preview.jpeg(score);
  }

  @Override
  public Optional<byte[]> closeUp(ScanScore score) {
    return Optional.of(CloseUp.jpeg(score));
  }

  @Override
  public String page(Scores scores) {
    List<ScoreRow> scored = scores.rows().stream().filter(ScoreRow::isScored).toList();
    Page page =
        Page.titled("Motion scores")
            .lead(
                "A scan's score is the mean probability of motion in its region of interest ("
                    + scores.roiKind().label()
                    + "), by model "
                    + scores.modelVersion()
                    + ".");
    scores.provenance().forEach(page::provenance);
    List<OneKind> kinds = OneKind.of(scores, scored);
    keyFigures(page.top(), scores, scored, kinds);
    if (!scored.isEmpty()) {
      ScansToCheck.add(page, scores, scored);
    }
    if (scores.failedCount() > 0) {
      failures(page.section("Scans without a score"), scores);
    }
    if (!scores.skipped().isEmpty()) {
      skipped(page.section("Files that were not taken"), scores);
    }
    kinds.forEach(kind -> kind.addCharts(page));
    ScanList.add(page, scores);
    return page.render();
  }

  private static void keyFigures(
      Section top, Scores scores, List<ScoreRow> scored, List<OneKind> kinds) {
    long warned = scored.stream().filter(row -> !row.warnings().isEmpty()).count();
    if (scored.stream().anyMatch(row -> row.grade().isPresent())) {
      top.keyFigure("Severe motion", Numbers.count(scores.count(MotionGrade.SEVERE)), "")
          .keyFigure("Mild motion", Numbers.count(scores.count(MotionGrade.MILD)), "")
          .keyFigure("No motion", Numbers.count(scores.count(MotionGrade.NONE)), "");
    }
    top.keyFigure(
        "Scored",
        Numbers.count(scored.size()) + " of " + Numbers.count(scores.rows().size()),
        warned == 0 ? "" : Numbers.count(warned) + " with warnings");
    kinds.forEach(kind -> kind.addMedian(top));
    if (scores.threshold().isPresent()) {
      top.keyFigure(
          "Flagged",
          Numbers.count(scored.stream().filter(scores::isFlagged).count()),
          "score " + scores.threshold().getAsDouble() + " or more");
    }
    scores.cautions().forEach(top::warning);
  }

  private static void skipped(Section section, Scores scores) {
    HtmlTable table = HtmlTable.of("What they are", "Files or folders");
    scores.skipped().forEach((reason, count) -> table.row(reason, count));
    section
        .table(table)
        .text(
            "'motionqi score --dry-run' lists each of them. To include one, give it as an input.");
  }

  private static void failures(Section section, Scores scores) {
    HtmlTable table = HtmlTable.of("Scan", "Cause and remedy");
    scores.rows().stream()
        .filter(row -> !row.isScored())
        .sorted(Comparator.comparing(ScoreRow::scanId))
        .limit(MOST_FAILURES_LISTED)
        .forEach(row -> table.row(row.scanId(), row.message()));
    section.table(table);
    if (scores.failedCount() > MOST_FAILURES_LISTED) {
      section.text("The others are under All scans, and in scores.tsv.");
    }
  }

  static String fixed(double score) {
    return Numbers.fixed(score, 3);
  }
}
