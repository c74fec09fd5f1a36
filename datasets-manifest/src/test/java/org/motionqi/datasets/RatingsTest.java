package org.motionqi.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RatingsTest extends WithFiles {
  private static final RatingScale UNSTATED = RatingScale.unstated();

  private Table column(String name, String cells) {
    String[] words = cells.split(" ");
    return table(
        IntStream.range(0, words.length)
            .mapToObj(i -> "p" + i + "," + words[i])
            .collect(Collectors.joining("\n", "id," + name + "\n", "")));
  }

  private Ratings read(String name, String cells, RatingScale scale) {
    return Ratings.of(Join.of(List.of(column(name, cells))), List.of(name), scale, note -> {})
        .get(0);
  }

  /** P for pass, F for fail and a dash for no rating. */
  private static String verdicts(Ratings ratings, int count) {
    return IntStream.range(0, count)
        .mapToObj(row -> ratings.qc(row).map(qc -> qc.name().substring(0, 1)).orElse("-"))
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource({
    "qc, PASS fail n/a Pass, PF-P, false",
    "qc, OK maybe fail, PPF, true",
    "score, 1 2 3, PPF, true",
    "rater, 1.0 0 -1, PPF, true",
    "qc, 0 1, PF, true",
    "qc_pass, 0 1, FP, true",
    "not_usable, 0 1, PF, true",
    "usable, yes no, PF, true",
    "motion, TRUE FALSE, FP, true",
    "grade, 1 1.5 2.5 3, PPFF, true",
    "grade, 1 -999 2, P-F, true"
  })
  void unstatedScales(String name, String cells, String expected, boolean assumed) {
    Ratings ratings = read(name, cells, UNSTATED);
    assertThat(verdicts(ratings, expected.length())).isEqualTo(expected);
    assertThat(ratings.isAssumed()).isEqualTo(assumed);
  }

  @Test
  void aStatedDirectionAndSplitAreNoAssumption() {
    Ratings ratings =
        read("q", "1 2 3 4", UNSTATED.withHigher(RatingScale.Higher.BETTER).withFailFrom("2"));
    assertThat(verdicts(ratings, 4)).isEqualTo("FFPP");
    assertThat(ratings.description()).endsWith("pass = 4, 3; fail = 2, 1.");
  }

  @Test
  void statedLevelsMayBeAnyWordsOrNumbers() {
    RatingScale scale = UNSTATED.withLevels(List.of("none", "mild", "severe"));
    assertThat(verdicts(read("q", "Severe none mild", scale), 3)).isEqualTo("FPP");
    assertThat(verdicts(read("q", "severe none mild", scale.withFailFrom("mild")), 3))
        .isEqualTo("FPF");
    assertThat(verdicts(read("q", "none 1 2.0", UNSTATED.withLevels(List.of("none", "1", "2"))), 3))
        .isEqualTo("PPF");
  }

  @Test
  void aRatingMeansTheSameHoweverFewScansAreMatched() {
    Join join = Join.of(List.of(table("id,x", "p0,1", "p1,2"), column("rater", "1 0 -1")));
    Ratings ratings = Ratings.of(join, List.of("rater"), UNSTATED, note -> {}).get(0);
    assertThat(ratings.higherIsBetter()).isTrue();
    assertThat(verdicts(ratings, 2)).isEqualTo("PP");
  }

  @Test
  void totalsAreNoPartOfTheScale() {
    Join join = Join.of(List.of(table("id,q", "a,1", "b,3", "Total,4", ",4")));
    assertThat(verdicts(Ratings.of(join, List.of("q"), UNSTATED, note -> {}).get(0), 2))
        .isEqualTo("PF");
  }

  @Test
  void ratersShareAScale() {
    Join join = Join.of(List.of(table("id,a,b", "x,1,1", "y,2,3")));
    assertThat(verdicts(Ratings.of(join, List.of("a", "b"), UNSTATED, note -> {}).get(0), 2))
        .isEqualTo("PP");
  }

  @Test
  void whatHasNoPlaceIsRefusedByLine() {
    assertRefused(() -> read("q", "pass so-so", UNSTATED), "line 3", "'so-so'", "--levels");
    assertRefused(() -> read("q", "1 2 2?", UNSTATED), "line 4", "'2?'");
    assertRefused(() -> read("q", "pass yes", UNSTATED), "line 3");
    assertRefused(() -> read("q", "1 1", UNSTATED), "one rating");
    assertRefused(() -> read("q", "n/a n/a", UNSTATED), "no ratings");
    assertRefused(() -> read("q", "1 2", UNSTATED.withFailFrom("bad")), "--fail-from");
  }
}
