package org.motionqi.quiqi.validation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.motionqi.core.Progress;
import org.motionqi.quiqi.SmallStudy;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.validation.NullCheckResult.Measurement;

class NullCheckTest {
  private static final AnalysisOptions OPTIONS =
      AnalysisOptions.design("age + patient")
          .withContrast("patient")
          .withMdi("mdi")
          .withPowers(0, 2);
  private static final NullCheck CHECK =
      NullCheck.defaults().withRepeats(120).withGroupSizes(List.of());

  @Test
  void groupsThatDifferInMotionFailTheWeightedTestAndPassThatBeyondMotion() {
    NullCheckResult result = run(OPTIONS.withPermutations(1000));
    assertThat(result.notes()).anyMatch(note -> note.contains("estimates the weights again"));
    assertThat(result.measurements())
        .extracting(Measurement::method)
        .containsExactly("OLS", "WLS", "permutation");
    assertThat(result.measurements().subList(1, 3)).noneMatch(result::isInflated);
    assertThat(result.motionGroups())
        .extracting(Measurement::method)
        .containsExactly("WLS", "beyond_motion");
    assertThat(result.isInflated(result.motionGroups().get(0))).isTrue();
    assertThat(result.motionGroups().get(1).rate().rate()).isLessThan(0.05);
    assertThat(result.motionSummary().orElseThrow()).containsOnlyOnce("above 5%");
  }

  @Test
  void aPersonsScansStayTogetherAndThreadsChangeNothing() {
    AnalysisOptions repeated = OPTIONS.withRepeated("participant_id");
    var study = new SmallStudy().study(repeated);
    int[] person = study.personOfScan().orElseThrow();
    for (Experiment experiment :
        List.of(
            Experiment.scrambled(study, study.contrasts().get(0)),
            Experiment.groups(study, 5),
            Experiment.motionGroups(study))) {
      double[] column = experiment.draw().apply(new java.util.SplittableRandom(1)).columns()[0];
      for (int i = 1; i < column.length; i++) {
        assertThat(person[i] != person[i - 1] || column[i] == column[i - 1]).isTrue();
      }
    }
    NullCheckResult one = run(repeated.withThreads(1));
    assertThat(one.measurements()).hasSize(2).noneMatch(one::isInflated);
    assertThat(run(repeated.withThreads(3)).measurements()).isEqualTo(one.measurements());
  }

  private static NullCheckResult run(AnalysisOptions options) {
    return CHECK.run(new SmallStudy().study(options), Progress.NONE);
  }
}
