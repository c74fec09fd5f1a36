package org.motionqi.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.motionqi.core.Json;
import org.motionqi.core.OutputFolder;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.Tables;
import org.motionqi.infer.evaluate.Estimate;
import org.motionqi.infer.evaluate.Evaluation;
import org.motionqi.infer.evaluate.EvaluationOptions;
import org.motionqi.infer.evaluate.MeasureFit;
import org.motionqi.infer.evaluate.RaterAgreement;
import org.motionqi.infer.evaluate.Roc;
import org.motionqi.infer.evaluate.ScoreResult;
import org.motionqi.report.evaluate.EvaluationReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code motionqi evaluate}. */
@Command(
    name = "evaluate",
    sortOptions = false,
    description = {
      "Compares scores with ratings: ROC, AUC, threshold and correlations.",
      "Do not use it on scans that the model was trained on; use the out-of-fold scores of"
          + " 'train --folds'. A threshold does not carry over to other scanners or raters."
    })
final class EvaluateCommand extends Subcommand implements Runnable {
  @Option(
      names = "--table",
      required = true,
      arity = "1..*",
      paramLabel = "T",
      description = "Tables with the scores and ratings (TSV, CSV or .xlsx), joined by identifier.")
  private List<Path> tables;

  @Option(
      names = "--score",
      required = true,
      arity = "1..*",
      paramLabel = "COLUMN",
      description = "Scores, higher for worse scans. Several are set side by side.")
  private List<String> scores;

  @Option(
      names = "--higher-is-better",
      arity = "1..*",
      paramLabel = "COLUMN",
      description = "Those of the scores that are higher for better scans, such as an SNR.")
  private List<String> higherIsBetter = new ArrayList<>();

  @Option(
      names = "--rating",
      required = true,
      arity = "1..*",
      paramLabel = "COLUMN",
      description =
          "Ratings, pass/fail or ordinal. Scores are judged against the first; with more, the"
              + " agreement between raters is given too.")
  private List<String> ratings;

  @Mixin private RatingOptions reading;

  @Option(
      names = "--measure",
      arity = "1..*",
      paramLabel = "COLUMN",
      description =
          "A measure, such as mean thickness, to relate to the scores. A quoted pattern such as"
              + " '*_MeanThickness_*' averages its columns.")
  private List<String> measures = new ArrayList<>();

  @Option(
      names = "--folds",
      paramLabel = "K",
      description = "Folds for cross-validating the threshold (default: 10).")
  private int folds = 10;

  @Option(names = "--seed", paramLabel = "N", description = "Seed of the folds (default: 1).")
  private long seed = 1;

  @Mixin private OutputOptions output;
  @Mixin private ThreadOptions threads;

  @Override
  public void run() {
    EvaluationOptions options =
        EvaluationOptions.of(scores, ratings)
            .withScale(reading.scale())
            .withHigherIsBetter(higherIsBetter)
            .withMeasures(measures)
            .withFolds(folds, seed);
    ObjectNode given = given();
    Join join = Join.of(tables.stream().map(Tables::read).toList(), reading.idColumns);
    Evaluation evaluation = Evaluation.of(join, options);
    try (OutputFolder held =
            output.open("evaluation.json", "metrics.tsv", "roc.tsv", "report.html");
        ConsoleProgress progress = progress()) {
      evaluation.warnings().forEach(progress::warn);
      EvaluationReport.write(evaluation, held.staging().resolve("report.html"));
      evaluation.write(held.staging(), given);
      held.publish();
    }
    if (!evaluation.ratings().isAssumed()) {
      out().println(evaluation.ratings().description());
    }
    if (evaluation.isPooled()) {
      out().println("The scores are judged against the raters' pooled grades.");
    }
    evaluation.scores().forEach(score -> print(out(), score));
    for (RaterAgreement pair : evaluation.agreements()) {
      out()
          .printf(
              Locale.ROOT,
              "%s and %s: same verdict on %.3f of %d scans, kappa %.3f%n",
              pair.first(),
              pair.second(),
              pair.agreement(),
              pair.count(),
              pair.kappa());
    }
    out().println("Report: " + output.folder.resolve("report.html"));
  }

  private static void print(PrintWriter out, ScoreResult score) {
    Estimate auc = score.roc().auc();
    Roc.Point best = score.roc().best(Roc.Criterion.ACCURACY);
    out.printf(
        Locale.ROOT,
        "%s: AUC %.3f (95%% interval %.3f to %.3f) on %d scans, %d failed; Spearman %.3f%n"
            + "  threshold %s: accuracy %.3f (cross-validated %.3f), sensitivity %.3f%n",
        score.name(),
        auc.value(),
        auc.low(),
        auc.high(),
        score.count(),
        best.failed(),
        score.spearman().r().value(),
        score.thresholdText(best),
        best.accuracy(),
        score.crossValidated(Roc.Criterion.ACCURACY).map(Roc.Point::accuracy).orElse(Double.NaN),
        best.sensitivity());
    Roc.Point balanced = score.roc().best(Roc.Criterion.BALANCED);
    out.printf(
        Locale.ROOT,
        "  balanced threshold %s: sensitivity %.3f, specificity %.3f%n",
        score.thresholdText(balanced),
        balanced.sensitivity(),
        balanced.specificity());
    for (MeasureFit fit : score.measures()) {
      out.printf(
          Locale.ROOT,
          "  %s: r %.3f, %.1f%% of its variance explained%n",
          fit.measure(),
          fit.pearson().r().value(),
          100 * fit.varianceExplained());
    }
  }

  private ObjectNode given() {
    return reading
        .addTo(Json.mapper().createObjectNode())
        .putPOJO("table", tables.stream().map(Path::toString).toList())
        .putPOJO("score", scores)
        .putPOJO("higher_is_better", higherIsBetter)
        .putPOJO("rating", ratings)
        .putPOJO("measure", measures)
        .put("folds", folds)
        .put("threads", threads.count());
  }
}
