package org.motionqi.infer.evaluate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.RatingScale;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;

/** Expected values are from scikit-learn 1.2, SciPy 1.10 and DeLong's formula in NumPy. */
class EvaluationTest {
  private static final String TABLE =
      """
      id,tied,distinct,grade,second,words,lh_mean,rh_mean
      a,0.11,5,1,1,good,2.61,2.81
      b,0.25,3,1,2,good,2.64,2.64
      c,0.25,8,2,2,medium,2.7,2.7
      d,0.31,1,1,1,good,2.52,2.52
      e,0.38,9,3,2,bad,2.6,2.6
      f,0.42,2,2,2,medium,2.49,2.49
      g,0.42,4,3,3,bad,2.55,2.55
      h,0.47,7,1,1,good,2.61,2.61
      i,0.55,6,2,1,medium,2.4,2.4
      j,0.58,12,3,3,bad,2.47,2.47
      k,0.63,10,2,3,medium,2.35,2.35
      l,0.71,14,3,3,bad,2.44,2.44
      m,0.77,11,3,2,bad,2.3,2.3
      n,0.9,13,3,3,bad,2.28,2.28
      """;

  @TempDir Path folder;

  private Evaluation evaluate(String table, EvaluationOptions options) throws IOException {
    return Evaluation.of(
        Tables.join(List.of(Files.writeString(folder.resolve("t.csv"), table))), options);
  }

  private static EvaluationOptions options(String scores, String ratings) {
    return EvaluationOptions.of(List.of(scores.split(" ")), List.of(ratings.split(" ")));
  }

  private static void assertClose(double[] actual, double... expected) {
    assertThat(actual).containsExactly(expected, within(1e-9));
  }

  private static double[] of(Estimate estimate) {
    return new double[] {estimate.value(), estimate.low(), estimate.high()};
  }

  @Test
  void scoresOfSeveralContrastsGetAWarning(@TempDir Path scratch) throws IOException {
    Path file =
        Files.writeString(
            scratch.resolve("t.csv"),
            "scan_id,motion_score,qc,contrast\na,1,pass,T1w\nb,2,fail,T2w\n");
    Evaluation evaluation =
        Evaluation.of(
            Tables.join(List.of(file)),
            EvaluationOptions.of(List.of("motion_score"), List.of("qc")));
    assertThat(evaluation.warnings()).anyMatch(text -> text.contains("contrasts (T1w, T2w)"));
  }

  /**
   * Within each kind the score is perfect, but the still 2D scans score above the moved 3D ones.
   */
  private static final String KINDS =
      """
    scan_id,motion_score,qc,scan_kind
    a,0.1,pass,3D
    b,0.2,fail,3D
    c,0.3,pass,2D
    d,0.6,fail,2D
    """;

  @Test
  void eachKindOfScanIsJudgedByItself() throws IOException {
    Evaluation evaluation =
        evaluate(KINDS.replace("scan_kind", "Scan Kind"), options("motion_score", "qc"));
    assertThat(evaluation.scores())
        .extracting(ScoreResult::name)
        .containsExactly("motion_score (3D)", "motion_score (2D)");
    assertThat(evaluation.scores()).allMatch(score -> score.roc().auc().value() == 1);
    evaluation.write(folder.resolve("out"), Json.mapper().createObjectNode());
    Table metrics = Tables.read(folder.resolve("out/metrics.tsv"));
    assertThat(metrics.categories("scan_kind")).containsExactly("3D", "2D");
    assertClose(metrics.numbers("threshold"), 0.15, 0.45);
  }

  @Test
  void aKindWithOneVerdictIsNamedAndNotPooled() throws IOException {
    Evaluation evaluation =
        evaluate(KINDS.replace("0.6,fail", "0.6,pass"), options("motion_score", "qc"));
    assertThat(evaluation.scores()).singleElement().matches(score -> score.count() == 2);
    assertThat(evaluation.warnings()).anyMatch(text -> text.contains("not judged on 2D scans"));
  }

  @Test
  void aPersonsRatingIsThatOfTheT1wScan() throws IOException {
    Path scores =
        Files.writeString(
            folder.resolve("s.csv"),
            "scan_id,participant_id,motion_score,contrast\na_T1w,a,0.1,T1w\na_T2w,a,0.5,T2w\nb_T1w,b,0.2,T1w\n");
    Path people = Files.writeString(folder.resolve("p.csv"), "participant_id,qc\na,pass\nb,fail\n");
    Evaluation evaluation =
        Evaluation.of(Tables.join(List.of(scores, people)), options("motion_score", "qc"));
    assertThat(evaluation.scores().get(0).roc().auc().value()).isEqualTo(1);
    assertThat(evaluation.omissions()).extracting(Evaluation.Omission::id).containsExactly("a_T2w");
  }

  @Test
  void aCodeForNoAnswerIsNeitherTheWorstRatingNorTheHighestScore() throws IOException {
    EvaluationOptions options = options("tied", "grade");
    double clean = evaluate(TABLE, options).scores().get(0).roc().auc().value();
    String unscored = TABLE + "o,999,1,1,1,good,2,2\n";
    assertThat(evaluate(unscored, options).scores().get(0).roc().auc().value()).isEqualTo(clean);
    String unrated = TABLE + "o,0.5,1,99,1,good,2,2\n";
    assertThatThrownBy(() -> evaluate(unrated, options))
        .hasMessageContainingAll("line 16", "--missing grade=99");
    RatingScale declared = RatingScale.unstated().withMissing(List.of("99"), List.of());
    for (RatingScale scale : List.of(declared, declared.withLevels(List.of("1", "2", "3")))) {
      assertThat(evaluate(unrated, options.withScale(scale)).scores().get(0).roc().auc().value())
          .isEqualTo(clean);
    }
  }

  @Test
  void scoresOfTwoModelsAreRefusedUnderAnyName() throws IOException {
    String rows = ",noise,qc,model_version\na,1,1,pass,1\nb,2,2,fail,2.0\nc,3,3,fail,1.0\n";
    for (String name : List.of("motion_score", "motion_score_pdw", "mdi")) {
      assertThatThrownBy(() -> evaluate("id," + name + rows, options(name, "qc")))
          .isInstanceOf(MotionqiException.class)
          .hasMessageContainingAll("t.csv", name, "1.0 for 2 scans, 2.0 for 1 scan)", "one model");
    }
    assertThat(evaluate("id,motion_score" + rows, options("noise", "qc")).scores()).hasSize(1);
    String unrated = "id,motion_score" + rows.replace("fail,2.0", "n/a,2.0");
    assertThat(evaluate(unrated, options("motion_score", "qc")).scores()).hasSize(1);
  }

  @Test
  void twoModelsCanBeSetSideBySideIfEachHasItsTable() throws IOException {
    Path old =
        Files.writeString(
            folder.resolve("old.csv"),
            "id,motion_score,model_version,qc\na,1,1.0,pass\nb,2,1.0,fail\n");
    Path fresh = folder.resolve("new.csv");
    EvaluationOptions both = options("old.motion_score new.motion_score", "qc");
    Files.writeString(fresh, "id,motion_score,model_version\na,3,2.0\nb,4,2.0\n");
    assertThat(Evaluation.of(Tables.join(List.of(old, fresh)), both).scores()).hasSize(2);
    Files.writeString(fresh, "id,motion_score,model_version\na,3,1.0\nb,4,2.0\n");
    assertThatThrownBy(() -> Evaluation.of(Tables.join(List.of(old, fresh)), both))
        .hasMessageContaining("'new.motion_score' mixes");
  }

  @Test
  void rankStatisticsWithAndWithoutTies() throws IOException {
    List<ScoreResult> scores = evaluate(TABLE, options("tied distinct", "grade")).scores();
    ScoreResult tied = scores.get(0);
    ScoreResult distinct = scores.get(1);
    assertClose(of(tied.roc().auc()), 0.8229166667, 0.4857658985, 0.9580901427);
    assertClose(of(distinct.roc().auc()), 0.875, 0.4926135716, 0.9805709981);
    assertClose(
        of(distinct.aucMinus(tied).orElseThrow()), 0.0520833333, -0.1343336516, 0.2385003183);
    assertThat(tied.roc().mannWhitneyU()).isEqualTo(39.5);
    assertClose(
        new double[] {tied.roc().mannWhitneyP(), distinct.roc().mannWhitneyP()},
        0.0522871787,
        0.0199800200);
    assertClose(
        new double[] {tied.spearman().r().value(), tied.spearman().p()},
        0.6366345357,
        0.0143596085);
    assertThat(tied.aucByCut().get("2").value()).isCloseTo(0.8625, within(1e-12));
  }

  @Test
  void ratersAreComparedLevelByLevelOnlyOnOneScale() throws IOException {
    List<RaterAgreement> pairs =
        evaluate(TABLE, options("tied", "grade second words")).agreements();
    RaterAgreement numbers = pairs.get(0);
    assertClose(
        new double[] {numbers.kappa(), numbers.levelKappa(), numbers.weightedKappa()},
        0.5531914894,
        0.4615384615,
        0.7328244275);
    assertThat(pairs.get(1).kappa()).isEqualTo(1);
    assertThat(pairs.get(1).levelKappa()).isNaN();
  }

  @Test
  void aPatternAveragesItsMeasures() throws IOException {
    EvaluationOptions options = options("tied", "grade").withMeasures(List.of("*_mean"));
    MeasureFit fit = evaluate(TABLE, options).scores().get(0).measures().get(0);
    assertClose(of(fit.pearson().r()), -0.9171305931, -0.9738326931, -0.7529395061);
    assertClose(
        new double[] {fit.slope(), fit.varianceExplained()},
        -0.5778735664,
        Math.pow(0.9171305931, 2));
  }

  /** Left out, e falls under the threshold 4.5 that the others choose, and d over their 2.5. */
  @Test
  void aHeldOutPersonHasNoSayInTheThreshold() throws IOException {
    String table = "id,s,qc\na,0,pass\nb,1,pass\nc,2,pass\nd,2.9,pass\ne,3,fail\nf,6.1,fail\n";
    ScoreResult score = evaluate(table, options("s", "qc")).scores().get(0);
    assertThat(score.roc().best(Roc.Criterion.ACCURACY).accuracy()).isEqualTo(1);
    assertThat(score.folds()).isEqualTo(6);
    assertThat(score.crossValidated(Roc.Criterion.ACCURACY))
        .contains(new Roc.Point(Double.NaN, 1, 2, 1, 4));
  }

  @Test
  void aScoreIsFlippedOnlyWhenTold() throws IOException {
    Evaluation plain = evaluate(TABLE, options("rh_mean", "grade"));
    assertThat(plain.warnings()).anyMatch(w -> w.contains("--higher-is-better rh_mean"));
    ScoreResult told =
        evaluate(TABLE, options("rh_mean", "grade").withHigherIsBetter(List.of("rh_mean")))
            .scores()
            .get(0);
    assertThat(told.roc().auc().value())
        .isCloseTo(1 - plain.scores().get(0).roc().auc().value(), within(1e-12));
    Roc.Point best = told.roc().best(Roc.Criterion.BALANCED);
    assertThat(Double.parseDouble(told.thresholdText(best))).isBetween(2.28, 2.81);
  }

  @Test
  void theThresholdAsPrintedFlagsTheSameScans() throws IOException {
    String table = "id,s,qc\na,0.12340001,pass\nb,0.12340004,fail\nc,0.5,pass\nd,0.89987249,fail\n";
    ScoreResult score = evaluate(table, options("s", "qc")).scores().get(0);
    assertThat(score.roc().points().stream().map(score::thresholdText))
        .containsExactly("0.9", "0.7", "0.312", "0.12340002", "0.123");
  }

  @Test
  void whatWeakensAResultIsSaid() throws IOException {
    String table =
        """
        id,scan_id,motion_score,roi,qc
        a,a1,0.1,brain,pass
        a,a2,0.7,cortex,fail
        b,b1,n/a,n/a,fail
        c,c1,0.2,brain,n/a
        """;
    Evaluation evaluation = evaluate(table, options("motion_score", "qc"));
    assertThat(evaluation.omissions())
        .extracting(Evaluation.Omission::id)
        .containsExactly("b1", "c1");
    assertThat(String.join("\n", evaluation.warnings()))
        .contains("no rating", "no finite value", "several scans", "different ROIs", "fewer than");
  }

  @Test
  void oneClassIsRefused() {
    assertThatThrownBy(() -> evaluate("id,s,qc\na,1,pass\nb,n/a,fail\n", options("s", "qc")))
        .isInstanceOf(MotionqiException.class)
        .hasMessageContaining("both passed and failed scans are needed");
  }

  @Test
  void thePooledColumnOfAReviewIsNoRater() throws IOException {
    String table = "id,s,rating,rating_a,rating_b\na,1,1,1,1\nb,2,2,1,2\nc,3,3,3,2\nd,4,3,n/a,3\n";
    Evaluation pooled = evaluate(table, options("s", "rating rating_a rating_b"));
    assertThat(pooled.agreements()).extracting(RaterAgreement::first).containsExactly("rating_a");
    assertThat(pooled.account()).anyMatch(line -> line.contains("'rating' pools the raters"));
    Evaluation three =
        evaluate(table.replace("b,2,2,", "b,2,1,"), options("s", "rating rating_a rating_b"));
    assertThat(three.agreements()).hasSize(3);
  }
}
