package org.motionqi.infer.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.motionqi.core.MotionqiException.Kind.USAGE;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.motionqi.core.Progress;
import org.motionqi.datasets.discovery.Scan;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.infer.MotionGrade;
import org.motionqi.model.Geometry;
import org.motionqi.model.GradeThresholds;

/** What is taken with no options, and how 2D and 3D scans are graded side by side. */
class ClinicalArchiveTest extends JobFixture {
  private void header(String name, double sliceMm) {
    Images.write(
        in.resolve(name + ".nii"), Volume.zeros(new Grid(8, 8, 8, Affine.scaling(1, 1, sliceMm))));
  }

  private List<String> taken(ScoreJob job) {
    return job.find(Progress.NONE).scans().stream().map(Scan::scanId).toList();
  }

  @Test
  void aStudyOf3dScansGivesItsT1wScansAndOneWithA2dT1wScanGivesAll() {
    header("a_T1w", 1);
    header("a_FLAIR", 5);
    header("b_T2w", 5);
    assertThat(taken(job())).containsExactly("a_T1w");
    header("b_T1w", 5);
    assertThat(taken(job())).containsExactly("a_FLAIR", "a_T1w", "b_T1w", "b_T2w");
    assertThat(taken(job().options(model("shipped:2.0")))).containsExactly("a_T1w", "b_T1w");
  }

  @Test
  void anArchiveInWhichMostHaveNoT1wScanGivesAllAndGoesOnDoingSo() {
    header("a_T1w", 1);
    header("b_T2w", 5);
    header("c_FLAIR", 5);
    assertThat(run().rows()).hasSize(3);
    header("d_T1w", 1);
    assertThat(taken(job())).hasSize(4);
    assertThat(taken(job(dir.resolve("fresh")))).containsExactly("a_T1w", "d_T1w");
  }

  @Test
  void thresholdsBelongToOneKind() {
    header("a_T1w", 5);
    job().grades(OwnGrades.parse("0.3,0.6")).plan(progress).save(progress);
    header("b_T1w", 1);
    assertRefused(USAGE, () -> job().grades(OwnGrades.parse("0.3,0.6")).plan(progress), "2D=");
    job().grades(OwnGrades.parse("3d=,0.4")).plan(progress).save(progress);
    assertThat(new Store(out).requirePlan().grading().own())
        .isEqualTo(
            Map.of(
                Geometry.SLICES, Map.of(MotionGrade.MILD, 0.3, MotionGrade.SEVERE, 0.6),
                Geometry.VOLUME, Map.of(MotionGrade.SEVERE, 0.4)));
  }

  @Test
  void aLowerScoreOfOneKindCanRankAboveAHigherOneOfTheOther() {
    Grading grading =
        new Grading(
            Map.of(
                Geometry.VOLUME,
                new GradeThresholds(0.1, 0.2),
                Geometry.SLICES,
                new GradeThresholds(0.3, 0.6)),
            Map.of());
    assertThat(grading.severity(scored(0.19, Geometry.VOLUME)))
        .isGreaterThan(grading.severity(scored(0.4, Geometry.SLICES)));
    assertThat(grading.of(scored(0.25, Geometry.VOLUME))).contains(MotionGrade.SEVERE);
    assertThat(grading.of(scored(0.25, Geometry.SLICES))).contains(MotionGrade.NONE);
  }

  private static SavedOutcome scored(double score, Geometry kind) {
    return Outcomes.scored(score, kind, null);
  }
}
