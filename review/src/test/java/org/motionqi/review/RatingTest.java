package org.motionqi.review;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.motionqi.datasets.RatingScale;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.infer.evaluate.Evaluation;
import org.motionqi.infer.evaluate.EvaluationOptions;

class RatingTest extends WithReview {
  /** Follows the score, but for scan 2, which it misses, and scan 10, which it wrongs. */
  private static String grade(int scan) {
    return scan == 10 ? "none" : scan == 2 || scan >= 8 ? "severe" : scan >= 6 ? "mild" : "none";
  }

  private void rateAll(int rater, String name, IntFunction<String> grades) throws IOException {
    int[] scans = enter(name, SCANS);
    for (int turn = 0; turn < scans.length; turn++) {
      rate(rater, turn, grades.apply(scans[turn]), "open").json();
    }
  }

  @Test
  void aRaterIsSentNoNameAndNoScoreEvenOfAScanThatIsMissing() throws IOException {
    int[] scans = enter("A", 8);
    Files.delete(folder.resolve("scores-scans").resolve(id(scans[1]) + ".nii"));
    List<Answer> answers =
        List.of(
            get("overview"),
            get("raters/0"),
            get("raters/0/turns/0/image"),
            rate(0, 0, "mild", "open"),
            get("raters/0/turns/1/image"));
    assertThat(answers).extracting(Answer::status).containsExactly(200, 200, 200, 200, 422);
    assertThat(answers)
        .allSatisfy(
            a -> assertThat(a.head() + a.text()).doesNotContain("secret", "person", "score"));
    assertThat(answers.get(2).body()).isEqualTo(get("scans/" + scans[0] + "/image").body());
    assertThat(warnings).singleElement().asString().contains(id(scans[1]));
  }

  @Test
  void gradesOutliveTheServerAndAStaleTabCannotReplaceThem() throws IOException {
    enter("A", 8);
    assertThat(rate(0, 1, "none", "open").status()).as("out of turn").isEqualTo(400);
    rate(0, 0, "severe", "open").json();
    assertThat(rate(0, 0, "severe", "open").status()).as("sent again").isEqualTo(200);
    assertThat(rate(0, 0, "none", "open").status()).isEqualTo(409);
    rate(0, 0, "mild", "severe").json();
    restart();

    JsonNode sheet = post("raters", Map.of("name", "a ", "size", 3)).json();
    assertThat(sheet.get("grades")).hasSize(9);
    assertThat(sheet.at("/grades/0").asText()).isEqualTo("mild");
    post("raters/0/agreement", "").json();
    assertThat(rate(0, 0, "none", "mild").text()).contains("final");
    assertThat(rate(0, 1, "none", "open").status()).isEqualTo(200);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aGradeThatCannotBeWrittenIsNotKept() throws IOException {
    enter("A", 8);
    Path away = Files.move(out, folder.resolve("away"));
    Files.writeString(out, "");
    assertThat(rate(0, 0, "mild", "open").status()).isEqualTo(507);
    assertThat(get("raters/0").json().at("/grades/0").asText()).isEqualTo("open");
    assertThat(post("scans/0/opened", "").status()).isEqualTo(200);
    Files.delete(out);
    Files.move(away, out);
    rate(0, 0, "mild", "open").json();
    assertThat(out.resolve("ratings.tsv")).content().contains("\tmild\t");
  }

  @Test
  void evaluateReadsTheTableAndAgreesWithThePage() throws IOException {
    post("scans/3/opened", "").json();
    rateAll(0, "=Zoë <b>", RatingTest::grade);
    rateAll(1, "zoë b", scan -> scan == 0 ? "mild" : scan == 1 ? "skipped" : grade(scan));
    JsonNode page = post("raters/0/agreement", "").json().get("agreement");

    Path ratings = out.resolve("ratings.tsv");
    Table table = Tables.read(ratings);
    assertThat(table.text(0, "rating")).as("the worse of two").isEqualTo("mild");
    assertThat(table.text(1, "rating_zoëb2")).isNull();
    assertThat(table.categories("blind").indexOf("false")).isEqualTo(3);
    Evaluation evaluation =
        Evaluation.of(
            Tables.join(List.of(folder.resolve("scores/scores.tsv"), ratings)),
            EvaluationOptions.of(
                    List.of("motion_score"), List.of("rating", "rating_zoëb", "rating_zoëb2"))
                .withScale(RatingScale.unstated().withLevels(List.of("none", "mild", "severe"))));
    // Of 4 × 8 pairs, scan 2 is below 6 passed ones, and scans 8 and 9 are below scan 10.
    assertThat(page.at("/cuts/0/auc/value").asDouble()).isCloseTo(24 / 32.0, within(1e-12));
    assertThat(page.at("/cuts/0/auc/low").asDouble())
        .isCloseTo(evaluation.scores().get(0).roc().auc().low(), within(1e-12));
    assertThat(page.at("/cuts/0/threshold/flagged").asInt()).isEqualTo(4);
    assertThat(page.at("/raters/0/same/value").asDouble()).isEqualTo(1);
    assertThat(page.at("/raters/1/scans").asInt()).isEqualTo(11);
    assertThat(page.at("/raters/1/kappa/value").asDouble())
        .isCloseTo(evaluation.agreements().get(0).weightedKappa(), within(1e-12));
    assertThat(page.get("cautions").toString()).contains("before they were rated: 1.");
  }

  @Test
  void theScansThatTheScoreGetsWrongAreSuggestedFirst() throws IOException {
    rateAll(0, "A", RatingTest::grade);
    JsonNode rated = get("suggestions").json().get("rated");
    assertThat(rated.findValuesAsText("number")).startsWith("2", "10");
    assertThat(rated.findValuesAsText("too_high")).startsWith("false", "true");
  }

  @Test
  void eachKindOfScanHasItsOwnThreshold() throws IOException {
    Path file = folder.resolve("scores/scores.tsv");
    List<String> lines = Files.readAllLines(file);
    Files.write(
        file,
        IntStream.range(0, lines.size())
            .mapToObj(i -> lines.get(i) + (i == 0 ? "\tscan_kind" : i <= 6 ? "\t3D" : "\t2D"))
            .toList());
    restart();
    rateAll(0, "A", scan -> scan % 6 >= 4 ? "severe" : "none");
    JsonNode cuts = post("raters/0/agreement", "").json().at("/agreement/cuts");
    assertThat(cuts.findValuesAsText("kind")).containsExactly("2D", "2D", "3D", "3D");
    assertThat(cuts.findValues("auc")).allMatch(auc -> auc.get("value").asDouble() == 1);
    assertThat(cuts.findValuesAsText("flagged")).containsOnly("2");
    assertThat(get("suggestions").json().findValuesAsText("swaps")).containsOnly("0");
  }

  @Test
  void oneGradeForAllGivesNoFigures() throws IOException {
    rateAll(0, "A", scan -> "none");
    JsonNode page = post("raters/0/agreement", "").json().get("agreement");
    assertThat(page.get("cuts").findValues("auc")).hasSize(2).allMatch(JsonNode::isNull);
    assertThat(page.at("/raters/0/kappa").isNull()).isTrue();
  }

  @Test
  void anEditedTableIsKeptAside() throws IOException {
    enter("A", 8);
    rate(0, 0, "mild", "open").json();
    Files.writeString(out.resolve("ratings.tsv"), "my notes");
    rate(0, 1, "mild", "open").json();
    assertThat(out.resolve("ratings-edited-1.tsv")).hasContent("my notes");
    assertThat(Tables.read(out.resolve("ratings.tsv")).rowCount()).isEqualTo(2);
  }

  @Test
  void workFollowsAMovedArchiveButNotAnotherOfTheSameNames() throws IOException {
    enter("A", 8);
    review.close();
    archive("other", 1);
    assertThatThrownBy(() -> start("other")).hasMessageContaining("a review of other scans");
    archive("moved", 0);
    review = start("moved");
    assertThat(get("overview").json().get("drawn").asInt()).isEqualTo(8);
  }

  @Test
  void aDamagedOrNewerRecordIsLeftAsItIs() throws IOException {
    enter("A", 8);
    review.close();
    Path file = out.resolve("review.json");
    String whole = Files.readString(file);
    for (String text :
        List.of(
            whole.substring(0, 200),
            "",
            "{}",
            whole.replace("\"open\"", "\"shut\""),
            whole.replace("\"open\"", "null"),
            whole.replaceFirst("\"scan_id\" : \"", "$0x"),
            whole.replace("\"format_version\" : 1", "\"format_version\" : 2"))) {
      Files.writeString(file, text);
      assertThatThrownBy(() -> start("scores")).hasMessageContaining("review.json: ");
      assertThat(file).hasContent(text);
    }
  }

  @Test
  void eachRaterHasFiguresOfTheirOwnBesideThePooledOnes() throws IOException {
    for (int rater = 0; rater < 2; rater++) {
      int[] scans = enter("rater " + rater, SCANS);
      for (int turn = 0; turn < scans.length; turn++) {
        rate(
                rater,
                turn,
                (rater == 0 ? scans[turn] >= 9 : scans[turn] < 2) ? "severe" : "none",
                "open")
            .json();
      }
    }
    JsonNode agreement = post("raters/0/agreement", "{}").json().get("agreement");
    assertThat(agreement.at("/by_rater/0/cuts/0/auc/value").asDouble()).isEqualTo(1);
    assertThat(agreement.at("/by_rater/1/cuts/0/auc/value").asDouble()).isEqualTo(0);
    assertThat(agreement.at("/cuts/0/failed").asInt()).isEqualTo(5);
  }
}
