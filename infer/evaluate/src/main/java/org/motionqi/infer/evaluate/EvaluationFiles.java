package org.motionqi.infer.evaluate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Json;
import org.motionqi.datasets.Qc;
import org.motionqi.datasets.Ratings;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.datasets.table.TsvWriter;

/** An evaluation as JSON and as tables. What is undefined is null or n/a. */
final class EvaluationFiles {
  private EvaluationFiles() {}

  static void write(Evaluation evaluation, Path folder, JsonNode options) {
    metrics(evaluation).write(folder.resolve("metrics.tsv"));
    TsvWriter curves =
        new TsvWriter()
            .column("score", "The score's column.")
            .column("threshold", "Scans with this score or a worse one are flagged.")
            .column("sensitivity", "The share of failed scans that are flagged.")
            .column("specificity", "The share of passed scans that are not flagged.");
    addKind(curves, evaluation);
    for (ScoreResult score : evaluation.scores()) {
      for (Roc.Point point : score.roc().points()) {
        curves.row(cells(score, score.threshold(point), point.sensitivity(), point.specificity()));
      }
    }
    curves.write(folder.resolve("roc.tsv"));
    Json.write(folder.resolve("evaluation.json"), json(evaluation, options));
  }

  private static TsvWriter metrics(Evaluation evaluation) {
    TsvWriter table =
        new TsvWriter()
            .column("score", "The score's column.")
            .column("n", "Scans with a score and a rating.")
            .column("n_fail", "Those of them that failed.")
            .column("auc", "Area under the ROC curve.")
            .column("auc_low", "Lower end of its 95% interval.")
            .column("auc_high", "Upper end of its 95% interval.")
            .column("threshold", "The threshold with the highest accuracy.")
            .column("accuracy", "The accuracy at that threshold, on the scans that chose it.")
            .column("cv_accuracy", "The accuracy when the threshold is chosen on other people.")
            .column("mann_whitney_p", "Two-sided rank test of failed against passed scans.")
            .column("spearman", "Rank correlation of the score and the rating, as written.");
    addKind(table, evaluation);
    for (ScoreResult score : evaluation.scores()) {
      Estimate auc = score.roc().auc();
      Roc.Point best = score.roc().best(Roc.Criterion.ACCURACY);
      table.row(
          cells(
              score,
              score.count(),
              best.failed(),
              auc.value(),
              auc.low(),
              auc.high(),
              score.threshold(best),
              best.accuracy(),
              score
                  .crossValidated(Roc.Criterion.ACCURACY)
                  .map(Roc.Point::accuracy)
                  .orElse(Double.NaN),
              score.roc().mannWhitneyP(),
              score.spearman().r().value()));
    }
    return table;
  }

  private static void addKind(TsvWriter table, Evaluation evaluation) {
    if (!evaluation.scores().get(0).kind().isEmpty()) {
      table.column(ScoreColumns.KIND, "Whether the row is for the 2D or the 3D scans.");
    }
  }

  private static List<@Nullable Object> cells(ScoreResult score, Object... numbers) {
    List<@Nullable Object> cells = new ArrayList<>(List.of(score.column()));
    cells.addAll(List.of(numbers));
    if (!score.kind().isEmpty()) {
      cells.add(score.kind());
    }
    return cells;
  }

  private static ObjectNode json(Evaluation evaluation, JsonNode options) {
    ObjectNode json = Json.document(1).put("command", "evaluate").put("seed", evaluation.seed());
    json.set("options", options);
    Ratings ratings = evaluation.ratings();
    json.putObject("rating")
        .put("column", ratings.column())
        .put("higher_is_better", ratings.higherIsBetter())
        .put("assumed", ratings.isAssumed())
        .putPOJO("levels_best_to_worst", ratings.levels())
        .putPOJO("failing_levels", ratings.failingLevels());
    ArrayNode scores = json.putArray("scores");
    for (ScoreResult score : evaluation.scores()) {
      ObjectNode node = scores.addObject();
      score(node, score);
      ScoreResult first = evaluation.firstBeside(score);
      if (!score.equals(first)) {
        score.aucMinus(first).ifPresent(d -> put(node, "auc_minus_first", d));
      }
    }
    ArrayNode raters = json.putArray("rater_agreement");
    for (RaterAgreement pair : evaluation.agreements()) {
      ObjectNode node = raters.addObject().put("first", pair.first()).put("second", pair.second());
      node.put("n", pair.count());
      put(node, "agreement", pair.agreement());
      put(node, "kappa", pair.kappa());
      put(node, "level_kappa", pair.levelKappa());
      put(node, "weighted_kappa", pair.weightedKappa());
      put(node, "spearman", pair.spearman());
    }
    return json.putPOJO("matching", evaluation.account())
        .putPOJO("warnings", evaluation.warnings())
        .putPOJO("left_out", evaluation.omissions());
  }

  private static void score(ObjectNode node, ScoreResult score) {
    node.put("column", score.column())
        .put(ScoreColumns.KIND, score.kind().isEmpty() ? null : score.kind())
        .put("higher_is_better", score.higherIsBetter())
        .put("n", score.count())
        .put("n_pass", score.scores(Qc.PASS).length)
        .put("n_fail", score.scores(Qc.FAIL).length)
        .put("n_participants", score.participants())
        .put("folds", score.folds());
    put(node, "auc", score.roc().auc());
    threshold(node, score, Roc.Criterion.ACCURACY);
    threshold(node.putObject("balanced"), score, Roc.Criterion.BALANCED);
    put(node, "mann_whitney_u", score.roc().mannWhitneyU());
    put(node, "mann_whitney_p", score.roc().mannWhitneyP());
    put(node, "spearman", score.spearman());
    ArrayNode cuts = node.putArray("cuts");
    score
        .aucByCut()
        .forEach((from, auc) -> put(cuts.addObject().put("fail_from", from), "auc", auc));
    ArrayNode measures = node.putArray("measures");
    for (MeasureFit fit : score.measures()) {
      ObjectNode measure = measures.addObject().put("measure", fit.measure());
      measure.put("n", fit.values().length);
      put(measure, "pearson", fit.pearson());
      put(measure, "spearman", fit.spearman());
      put(measure, "slope", fit.slope());
      put(measure, "r2", fit.varianceExplained());
      put(measure, "r2_adjusted", fit.adjustedVarianceExplained());
      put(measure, "variance", fit.variance());
      put(measure, "variance_corrected", fit.correctedVariance());
    }
  }

  private static void threshold(ObjectNode node, ScoreResult score, Roc.Criterion criterion) {
    Roc.Point best = score.roc().best(criterion);
    put(node, "threshold", score.threshold(best));
    put(node, "", Optional.of(best));
    put(node, "cv_", score.crossValidated(criterion));
  }

  private static void put(ObjectNode node, String prefix, Optional<Roc.Point> point) {
    put(node, prefix + "accuracy", point.map(Roc.Point::accuracy).orElse(Double.NaN));
    put(node, prefix + "sensitivity", point.map(Roc.Point::sensitivity).orElse(Double.NaN));
    put(node, prefix + "specificity", point.map(Roc.Point::specificity).orElse(Double.NaN));
  }

  private static void put(ObjectNode node, String key, Correlation correlation) {
    put(node, key, correlation.r());
    put(node, key + "_p", correlation.p());
  }

  private static void put(ObjectNode node, String key, Estimate estimate) {
    put(node, key, estimate.value());
    put(node, key + "_low", estimate.low());
    put(node, key + "_high", estimate.high());
  }

  private static void put(ObjectNode node, String key, double value) {
    if (Double.isFinite(value)) {
      node.put(key, value);
    } else {
      node.putNull(key);
    }
  }
}
