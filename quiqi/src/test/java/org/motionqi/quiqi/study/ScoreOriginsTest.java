package org.motionqi.quiqi.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.motionqi.datasets.ScoreColumns;

class ScoreOriginsTest extends WithTables {
  private static final AnalysisOptions MEAN = AnalysisOptions.design("1");
  private static final AnalysisOptions SCORE = MEAN.withMdi("motion_score");

  private StudyFiles with(Path scores, String idColumn, String id) {
    Path data = table("data.csv", idColumn + ",y", 6, i -> id.formatted(i) + "," + i * i);
    return StudyFiles.table(scores).withData(data);
  }

  private StudyFiles scores(String columns, IntFunction<String> cells) {
    String header = "participant_id,motion_score,euler," + columns;
    return with(
        table(
            "scores.csv",
            header,
            6,
            i -> "sub-" + i + "," + (i + 1) + "," + -i + "," + cells.apply(i)),
        "id",
        "sub-%d");
  }

  /** Each person's T1w score is their number, and their T2w score ten more. */
  private Path twoContrasts(String ending) {
    return table(
        "scores.csv",
        "scan_id,participant_id,motion_score,contrast,model_version",
        12,
        i ->
            ("sub-%1$d" + ending + ",sub-%1$d,%3$d,T%2$dw,2.0")
                .formatted(i / 2, 1 + i % 2, i / 2 + 10 * (i % 2)));
  }

  @Test
  void scoresOfTwoModelsAreRefusedWhereverTheyAreUsed() {
    StudyFiles files = scores("model_version", i -> i < 2 ? "1.0" : "2.0");
    for (AnalysisOptions options :
        new AnalysisOptions[] {
          SCORE,
          MEAN.withMdi("sqrt(Motion_Score)"),
          AnalysisOptions.design("motion_score").withOls(true)
        }) {
      assertThatThrownBy(() -> load(files, options))
          .hasMessageContainingAll("scores.csv", "1.0 for 2 scans", "2.0 for 4 scans", "one model");
    }
    assertThat(load(files, MEAN.withMdi("-euler")).warnings()).isEmpty();
  }

  @Test
  void twoModelsOfOneNameAreToldApartByTheirChecksums() {
    StudyFiles files = scores("model_checksum", i -> (i < 2 ? "a" : "b").repeat(64));
    assertThatThrownBy(() -> load(files, SCORE))
        .hasMessageContaining("(model_checksum aaaaaaaa for 2 scans, bbbbbbbb for 4 scans)");
  }

  @Test
  void aRenamedScoreIsStillAScore() {
    Path renamed =
        table("all.csv", "id,mdi,model_version", 6, i -> "sub-" + i + "," + i + "," + (1 + i % 2));
    assertThatThrownBy(() -> load(with(renamed, "id", "sub-%d"), MEAN.withMdi("mdi")))
        .hasMessageContaining("different models");
  }

  @Test
  void eachOfTwoTablesMayHaveItsOwnModel() {
    Path old =
        table(
            "old.csv",
            "id,motion_score,model_version",
            6,
            i -> "sub-" + i + "," + i * i + (i < 3 ? ",1" : ",1.0"));
    StudyFiles files = scores("model_version", i -> "2.0").withTable(old);
    assertThat(
            load(files, MEAN.withMdi("old.motion_score").withMdi("scores.motion_score")).warnings())
        .isEmpty();
  }

  @Test
  void warningsOfTheScoresArePassedOn() {
    assertThat(load(scores("warnings", i -> i == 4 ? "Thick slices" : "n/a"), SCORE).warnings())
        .singleElement()
        .asString()
        .contains("1 of 6 scans (sub-4)", "Thick slices");
  }

  @Test
  void scoresOf2dAnd3dScansAreNeverMixedUnasked() {
    StudyFiles files = scores("scan_kind", i -> i < 2 ? "2D" : "3D");
    assertThatThrownBy(() -> load(files, SCORE))
        .hasMessageContainingAll("2D for 2 scans, 3D for 4 scans", "scan_kind == '3D'");
    assertThat(load(files.where("scan_kind == '3D'"), SCORE).scanCount()).isEqualTo(4);
    assertThat(load(files, AnalysisOptions.design("scan_kind").withMdi("motion_score")).warnings())
        .anyMatch(text -> text.contains("different scales"));
  }

  @Test
  void contrastsAreNeverMixedUnasked() {
    String remedy = "--mdi motion_score_t1w motion_score_t2w";
    Path scores = twoContrasts("_T%2$dw");
    Path both =
        table(
            "both.csv", "scan_id,y", 12, i -> "sub-%d_T%dw,%d".formatted(i / 2, 1 + i % 2, i * i));
    assertThatThrownBy(() -> load(StudyFiles.table(scores).withData(both), SCORE))
        .hasMessageContaining(remedy);
    assertThatThrownBy(
            () -> load(with(twoContrasts("_acq-%2$d_MPM"), "scan_id", "sub-%d_T1w"), SCORE))
        .hasMessageContaining(remedy);

    assertThatThrownBy(() -> load(scores("contrast", i -> i < 3 ? "FLAIR" : "T2w"), SCORE))
        .hasMessageContaining("T2w for 3 scans");
    StudyFiles oneEach = scores("contrast", i -> i < 3 ? "T1w" : "T2w");
    assertThat(load(oneEach, AnalysisOptions.design("contrast").withMdi("motion_score")).warnings())
        .singleElement()
        .asString()
        .contains("different contrasts");
    assertThat(load(scores("contrast", i -> i < 3 ? "yes" : "no"), SCORE).warnings()).isEmpty();
  }

  @Test
  void aContrastIsTakenByItsNameOrByTheScansThatWereMeasured() {
    Path scores = twoContrasts("_ses-1_T%2$dw");
    Study one = load(with(scores, "id", "sub-%d"), MEAN.withMdi("motion_score_T2w"));
    assertThat(one.indices().values(0)).containsExactly(10, 11, 12, 13, 14, 15);
    assertThat(one.warnings()).isEmpty();
    Study measured = load(with(scores, "scan_id", "sub-%d_ses-1_T1w"), SCORE);
    assertThat(measured.indices().values(0)).containsExactly(0, 1, 2, 3, 4, 5);
  }

  @Test
  void tablesOfPeopleMeetTheirT1wScans() {
    Study study = load(with(twoContrasts("_T%2$dw"), "id", "sub-%d"), SCORE);
    assertThat(study.indices().values(0)).containsExactly(0, 1, 2, 3, 4, 5);
    assertThat(study.notes())
        .anyMatch(note -> note.contains("6 rows of T1w") && note.contains("motion_score_t2w"));
    Study named = load(with(twoContrasts("_se%2$d"), "id", "sub-%d_se2"), SCORE);
    assertThat(named.indices().values(0)).containsExactly(10, 11, 12, 13, 14, 15);
  }

  @Test
  void aModelIsKnownAsShippedByItsChecksumWhateverItIsCalled() {
    String columns = "model_version,model_checksum";
    assertThat(load(scores(columns, i -> "2.0," + "a".repeat(64)), SCORE).isShippedScore(0))
        .isFalse();
    assertThat(
            load(scores(columns, i -> "2.0," + ScoreColumns.SHIPPED.get("2.0")), SCORE)
                .isShippedScore(0))
        .isTrue();
  }

  @Test
  void contrastsStandSideBySide() {
    StudyFiles files = with(twoContrasts("_ses-1_flip-%2$d_MPM"), "scan_id", "sub-%d_ses-1");
    Study both = load(files, MEAN.withMdi("motion_score_t2w").withMdi("motion_score_t1w"));
    assertThat(both.indices().values(0)).containsExactly(10, 11, 12, 13, 14, 15);
    assertThat(both.indices().values(1)).containsExactly(0, 1, 2, 3, 4, 5);
    assertThat(both.warnings()).isEmpty();
  }

  @Test
  void oneScoreOrImageIsNotSilentlyUsedForTwoScans() {
    Path visits = table("visits.csv", "id,session,y", 6, i -> i / 2 + "," + i % 2 + "," + i * i);
    Path people =
        table("people.csv", "id,motion_score,map", 3, i -> i + "," + i + "," + i + ".nii");
    StudyFiles files = StudyFiles.table(visits).withTable(people);
    AnalysisOptions options = SCORE.withRepeated("id");
    assertThat(load(files.withFeatures("y"), options).warnings())
        .singleElement()
        .asString()
        .contains("stands for several scans");
    assertThatThrownBy(() -> load(files.withImages("map"), options))
        .hasMessageContaining("count more than once");
  }
}
