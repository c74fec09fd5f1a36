package org.motionqi.report.evaluate;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.motionqi.datasets.Qc;
import org.motionqi.datasets.Ratings;
import org.motionqi.infer.evaluate.MeasureFit;
import org.motionqi.infer.evaluate.Roc;
import org.motionqi.infer.evaluate.ScoreResult;
import org.motionqi.report.html.CategoryChart;
import org.motionqi.report.html.Chart;
import org.motionqi.report.html.Figure;
import org.motionqi.report.html.Numbers;

/** The charts of an evaluation. */
final class EvaluationFigures {
  private static final double[] DIAGONAL = {0, 1};

  private EvaluationFigures() {}

  static Figure groups(ScoreResult score) {
    return CategoryChart.of("Rating", score.name(), List.of("Pass", "Fail"))
        .boxes("", List.of(score.scores(Qc.PASS), score.scores(Qc.FAIL)))
        .horizontalRule(score.threshold(score.roc().best(Roc.Criterion.ACCURACY)), "threshold")
        .figure("(a) The scores of passed and failed scans, with their medians and quartiles.");
  }

  static Figure curve(ScoreResult score) {
    Chart chart = addCurve(axes(), score);
    Roc.Point best = score.roc().best(Roc.Criterion.ACCURACY);
    Roc.Point balanced = score.roc().best(Roc.Criterion.BALANCED);
    if (best.equals(balanced)) {
      addPoint(chart, "both thresholds", best);
    } else {
      addPoint(chart, "highest accuracy", best);
      addPoint(chart, "balance", balanced);
    }
    return chart.figure("(b) The ROC curve, with the thresholds marked.");
  }

  static Figure curves(List<ScoreResult> scores) {
    Chart chart = axes().size(640, 460);
    scores.forEach(score -> addCurve(chart, score));
    return chart.figure("The ROC curve of each score. The diagonal is chance.");
  }

  static Figure levels(ScoreResult score, Ratings ratings) {
    return CategoryChart.of(ratings.column() + ", best to worst", score.name(), ratings.levels())
        .boxes("", IntStream.range(0, ratings.levels().size()).mapToObj(score::scores).toList())
        .figure("The scores at each rating.");
  }

  static Figure scatter(ScoreResult score, MeasureFit fit) {
    var x = Arrays.stream(fit.scores()).summaryStatistics();
    double mean = Arrays.stream(fit.values()).average().orElseThrow();
    double[] ends = {x.getMin(), x.getMax()};
    double[] line =
        Arrays.stream(ends).map(e -> mean + fit.slope() * (e - x.getAverage())).toArray();
    return Chart.of(score.name(), fit.measure())
        .points("scans", fit.scores(), fit.values())
        .line("least squares", ends, line)
        .figure("The measure against the score.");
  }

  static Figure correction(MeasureFit fit) {
    return CategoryChart.of("", fit.measure(), List.of("As measured", "Corrected"))
        .boxes("", List.of(fit.values(), fit.corrected()))
        .figure("(c) The measure's distribution without and with correction for the score.");
  }

  private static Chart axes() {
    return Chart.of("Passed scans flagged (1 − specificity)", "Failed scans flagged (sensitivity)")
        .rangeX(0, 1)
        .rangeY(0, 1)
        .guide(DIAGONAL, DIAGONAL);
  }

  private static Chart addCurve(Chart chart, ScoreResult score) {
    List<Roc.Point> points = score.roc().points();
    return chart.line(
        score.name() + ", AUC " + Numbers.fixed(score.roc().auc().value(), 3),
        points.stream().mapToDouble(point -> 1 - point.specificity()).toArray(),
        points.stream().mapToDouble(Roc.Point::sensitivity).toArray());
  }

  private static void addPoint(Chart chart, String name, Roc.Point point) {
    chart.points(name, new double[] {1 - point.specificity()}, new double[] {point.sensitivity()});
  }
}
