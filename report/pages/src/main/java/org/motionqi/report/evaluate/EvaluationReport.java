package org.motionqi.report.evaluate;

import static org.motionqi.report.html.Numbers.brief;
import static org.motionqi.report.html.Numbers.count;
import static org.motionqi.report.html.Numbers.fixed;
import static org.motionqi.report.html.Numbers.percent;
import static org.motionqi.report.html.Numbers.probability;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.motionqi.infer.evaluate.Estimate;
import org.motionqi.infer.evaluate.Evaluation;
import org.motionqi.infer.evaluate.MeasureFit;
import org.motionqi.infer.evaluate.RaterAgreement;
import org.motionqi.infer.evaluate.Roc;
import org.motionqi.infer.evaluate.ScoreResult;
import org.motionqi.report.html.HtmlTable;
import org.motionqi.report.html.Page;
import org.motionqi.report.html.Section;

/** An evaluation as a page, with figure 3 of Iglesias et al. (2017) drawn for each score. */
public final class EvaluationReport {
  private static final int MOST_OMISSIONS = 1000;

  private EvaluationReport() {}

  /** Writes the page, replacing any file there. */
  public static void write(Evaluation evaluation, Path file) {
    Page page =
        Page.titled("Scores against ratings")
            .lead(evaluation.ratings().description())
            .provenance("Seed", Long.toString(evaluation.seed()));
    evaluation.scores().stream()
        .map(evaluation::firstBeside)
        .distinct()
        .forEach(first -> keyFigures(page.top(), first));
    evaluation.warnings().stream()
        .filter(warning -> !warning.equals(evaluation.ratings().description()))
        .forEach(page.top()::warning);
    if (evaluation.scores().size() > 1) {
      sideBySide(page.section("Side by side"), evaluation);
    }
    evaluation.scores().forEach(score -> score(page.section(score.name()), score, evaluation));
    if (!evaluation.agreements().isEmpty()) {
      raters(page.section("Between raters"), evaluation.agreements());
    }
    data(page.section("Data and methods"), evaluation);
    page.write(file);
  }

  private static void keyFigures(Section top, ScoreResult first) {
    Estimate auc = first.roc().auc();
    Roc.Point best = first.roc().best(Roc.Criterion.ACCURACY);
    Optional<Roc.Point> validated = first.crossValidated(Roc.Criterion.ACCURACY);
    String kind = first.kind().isEmpty() ? "" : " (" + first.kind() + ")";
    top.keyFigure("AUC of " + first.name(), fixed(auc.value(), 3), "95% interval " + range(auc))
        .keyFigure(
            "Cross-validated accuracy" + kind,
            percent(validated.map(Roc.Point::accuracy).orElse(Double.NaN)),
            percent((double) Math.max(best.passed(), best.failed()) / first.count())
                + " if all scans got one verdict")
        .keyFigure("Threshold" + kind, first.thresholdText(best), "for the highest accuracy")
        .keyFigure("Scans" + kind, count(first.count()), count(best.failed()) + " failed");
  }

  private static void sideBySide(Section section, Evaluation evaluation) {
    List<ScoreResult> scores = evaluation.scores();
    HtmlTable table =
        HtmlTable.of(
            "Score",
            "Worse if",
            "Scans",
            "AUC (95%)",
            "AUC minus that of " + scores.get(0).column(),
            "Spearman");
    for (ScoreResult score : scores) {
      ScoreResult first = evaluation.firstBeside(score);
      table.row(
          score.name(),
          score.higherIsBetter() ? "lower" : "higher",
          count(score.count()),
          text(score.roc().auc()),
          score.equals(first)
              ? ""
              : score.aucMinus(first).map(EvaluationReport::text).orElse("n/a"),
          fixed(score.spearman().r().value(), 3));
    }
    section.table(table).figure(EvaluationFigures.curves(scores));
  }

  private static void score(Section section, ScoreResult score, Evaluation evaluation) {
    section
        .text(
            "AUC "
                + text(score.roc().auc())
                + ". Mann–Whitney U = "
                + fixed(score.roc().mannWhitneyU(), 1)
                + ", "
                + p(score.roc().mannWhitneyP())
                + ". Spearman correlation with the rating "
                + text(score.spearman().r())
                + ", "
                + p(score.spearman().p())
                + ". For a good score that correlation is "
                + (score.higherIsBetter() == evaluation.ratings().higherIsBetter()
                    ? "positive"
                    : "negative")
                + " here.")
        .figure(EvaluationFigures.groups(score), EvaluationFigures.curve(score));
    HtmlTable thresholds =
        HtmlTable.of(
            "Threshold for", "Flags scores", "Judged on", "Accuracy", "Sensitivity", "Specificity");
    for (Roc.Criterion criterion : Roc.Criterion.values()) {
      Roc.Point best = score.roc().best(criterion);
      String name = criterion == Roc.Criterion.ACCURACY ? "Highest accuracy" : "Balance (Youden)";
      String rule = (score.higherIsBetter() ? "≤ " : "≥ ") + score.thresholdText(best);
      row(thresholds, name, rule, "the scans that chose it", best);
      score
          .crossValidated(criterion)
          .ifPresent(
              point ->
                  row(
                      thresholds,
                      "",
                      "",
                      "other people (" + score.folds() + "-fold cross-validation)",
                      point));
    }
    section.table(thresholds);
    if (score.aucByCut().size() > 1) {
      HtmlTable cuts = HtmlTable.of("If scans fail from rating", "AUC (95%)");
      score.aucByCut().forEach((from, auc) -> cuts.row(from, text(auc)));
      section
          .heading("By rating")
          .figure(EvaluationFigures.levels(score, evaluation.ratings()))
          .table(cuts);
    }
    for (MeasureFit fit : score.measures()) {
      section
          .heading(fit.measure())
          .text(
              "Over "
                  + count(fit.values().length)
                  + " scans, Pearson's r is "
                  + text(fit.pearson().r())
                  + ", "
                  + p(fit.pearson().p())
                  + ". The score explains "
                  + percent(fit.varianceExplained())
                  + " of the variance (adjusted R² "
                  + fixed(fit.adjustedVarianceExplained(), 3)
                  + "), which falls from "
                  + brief(fit.variance())
                  + " to "
                  + brief(fit.correctedVariance())
                  + ". Age, site or disease may drive both.")
          .figure(EvaluationFigures.scatter(score, fit), EvaluationFigures.correction(fit));
    }
  }

  private static void row(HtmlTable table, String name, String rule, String on, Roc.Point point) {
    table.row(
        name,
        rule,
        on,
        percent(point.accuracy()),
        percent(point.sensitivity()),
        percent(point.specificity()));
  }

  private static void raters(Section section, List<RaterAgreement> pairs) {
    HtmlTable table =
        HtmlTable.of(
            "Raters",
            "Scans",
            "Same verdict",
            "κ of verdicts",
            "κ of ratings",
            "Weighted κ",
            "Spearman");
    for (RaterAgreement pair : pairs) {
      table.row(
          pair.first() + " and " + pair.second(),
          count(pair.count()),
          percent(pair.agreement()),
          fixed(pair.kappa(), 3),
          fixed(pair.levelKappa(), 3),
          fixed(pair.weightedKappa(), 3),
          fixed(pair.spearman().r().value(), 3));
    }
    section
        .text(
            "Compare a score's accuracy with how often the raters agree on pass or fail. κ is their agreement beyond chance: 0 for none, 1 for complete.")
        .table(table);
  }

  private static void data(Section section, Evaluation evaluation) {
    section
        .list(evaluation.account())
        .text(
            "The AUC is the chance that a failed scan scores worse than a passed one. Its interval is"
                + " DeLong's on the logit scale, with people as the independent units. All p-values"
                + " are two-sided. In cross-validation a person's scans stay in one fold, and the"
                + " folds have similar shares of failed scans. A threshold holds only for these"
                + " scanners and raters.");
    List<Evaluation.Omission> omissions = evaluation.omissions();
    if (!omissions.isEmpty()) {
      HtmlTable table = HtmlTable.of("Scan", "Reason");
      omissions.stream().limit(MOST_OMISSIONS).forEach(row -> table.row(row.id(), row.reason()));
      Section details = section.details("Left out: " + count(omissions.size())).table(table);
      if (omissions.size() > MOST_OMISSIONS) {
        details.text("evaluation.json lists the rest.");
      }
    }
  }

  private static String p(double value) {
    String text = probability(value);
    return (text.startsWith("<") ? "p " : "p = ") + text;
  }

  private static String text(Estimate estimate) {
    return fixed(estimate.value(), 3) + " (" + range(estimate) + ")";
  }

  private static String range(Estimate estimate) {
    return fixed(estimate.low(), 3) + " to " + fixed(estimate.high(), 3);
  }
}
