package org.motionqi.quiqi.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IndexTransformsTest extends WithTables {
  private Study load(String mdi) {
    String header = "id,euler,holes,score,snr (wm),log(x),y";
    var file =
        table(
            "t.csv",
            header,
            5,
            i ->
                "s%d,%d,%d,0.%d,%d,%d,%d"
                    .formatted(i, -10 * i - 10, 2 - 2 * i, i + 1, i + 1, i + 7, i * i));
    return load(StudyFiles.table(file).withFeatures("y"), AnalysisOptions.design("1").withMdi(mdi));
  }

  @ParameterizedTest
  @CsvSource({
    "-euler, 10, 20",
    "-Euler, 10, 20",
    "2 - holes, 0, 2",
    "log10(-euler), 1, 1.30103",
    "sqrt(2-holes), 0, 1.41421",
    "1/snr (wm), 1, 0.5",
    "log(`snr (wm)` + 1), 0.69315, 1.09861",
    "log(x), 7, 8",
    "-holes, 0, 2",
    "log(score), 0, 0.69315",
    "-snr (wm), 4, 3"
  })
  void anIndexIsWhatItSaysAndNeverNegative(String mdi, double first, double second) {
    Study study = load(mdi);
    assertThat(study.indices().names()).containsExactly(mdi);
    assertThat(study.indices().values(0)).startsWith(new double[] {first, second}, within(1e-5));
  }

  @Test
  void aSplineKeepsTheIndexForTheWeightsAndGivesColumnsForTheBias() {
    var indices = load("spline(-euler, 2)").indices();
    assertThat(indices.values(0)).containsExactly(10, 20, 30, 40, 50);
    assertThat(indices.spline(0)).hasDimensions(2, 5);
    assertThat(load("-euler").indices().spline(0)).isEmpty();
  }

  @Test
  void onlyAnIndexThatWouldBeNegativeIsRaised() {
    assertThat(load("-holes").notes()).anyMatch(note -> note.contains("raised by 2.000"));
    assertThat(load("-euler").notes()).noneMatch(note -> note.contains("raised"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      euler            | write --mdi -euler
      1/euler          | is negative for
      log(-holes)      | not defined for s0, s1
      -eulr            | no column 'eulr'
      log(spline(score, 2)) | spline outermost
      log(score        | needs ')'
      """)
  void faultsAreNamed(String mdi, String message) {
    assertThatThrownBy(() -> load(mdi)).hasMessageContaining(message);
  }
}
