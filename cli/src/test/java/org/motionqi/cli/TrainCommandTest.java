package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.model.Backend;

class TrainCommandTest {
  @TempDir Path dir;

  @Test
  void simulatedScansTrainFoldsThatScoreAndEvaluateTake() {
    for (int person = 1; person <= 4; person++) {
      TinyScans.write(dir.resolve("scans/sub-" + person + "_T1w.nii"), person);
    }
    assertThat(
            Run.of(
                    "simulate",
                    dir.resolve("scans"),
                    "-o",
                    dir.resolve("sim"),
                    "--family",
                    "nod",
                    "--amplitude",
                    6)
                .exitCode())
        .isZero();
    Path model = dir.resolve("model");
    Run train =
        Run.of(
            "train",
            dir.resolve("sim/manifest.tsv"),
            "-o",
            model,
            "--from",
            "shipped",
            "--folds",
            2,
            "--iterations",
            2,
            "--twins",
            0,
            "--model-version",
            "<b>site</b>");
    assertThat(train.exitCode()).as(train.err()).isZero();
    assertThat(train.out()).contains("fold-2", "Out-of-fold AUC");
    assertThat(model.resolve("report.html"))
        .content()
        .contains("Learning curves", "On people left out");
    Run evaluate =
        Run.of(
            "evaluate",
            "--table",
            model.resolve("scores.tsv"),
            "--score",
            "motion_score",
            "--rating",
            "qc",
            "-o",
            dir.resolve("evaluation"));
    assertThat(evaluate.exitCode()).as(evaluate.err()).isZero();
    assertThat(
            Run.of(
                    "score",
                    dir.resolve("scans/sub-1_T1w.nii"),
                    "--model",
                    model,
                    "-o",
                    dir.resolve("scores"))
                .exitCode())
        .isZero();
    assertThat(dir.resolve("scores/report.html"))
        .content()
        .contains("site")
        .doesNotContain("<b>site");
  }

  @Test
  void recordedMotionIsSimulatedAndTrainedOn() throws IOException {
    Path scan = TinyScans.write(dir.resolve("sub-1_T1w.nii"), 1);
    StringBuilder table = new StringBuilder("trans_x,trans_y,trans_z,rot_x,rot_y,rot_z\n");
    for (int i = 0; i < 60; i++) {
      table.append(i >= 35 && i < 41 ? "0.2,0.5,-0.4,0.02,0.004,-0.01\n" : "0,0,0,0,0,0\n");
    }
    Path traces = Files.writeString(dir.resolve("traces.csv"), table);
    Path sim = dir.resolve("sim");
    Run without = Run.of("simulate", scan, "-o", sim, "--family", "recorded");
    assertThat(without.exitCode()).isEqualTo(64);
    assertThat(without.err()).contains("--traces");
    Run run =
        Run.of(
            "simulate", scan, "-o", sim, "--family=recorded", "--traces", traces, "--amplitude=8");
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(sim.resolve("simulations.tsv")).content().contains("\trecorded\t");
    Run train =
        Run.of(
            "train",
            sim.resolve("manifest.tsv"),
            "-o",
            dir.resolve("model"),
            "--from=shipped:1.0",
            "--iterations=1",
            "--twins=1",
            "--twin-families=recorded",
            "--traces",
            traces);
    assertThat(train.exitCode()).as(train.err()).isZero();
  }

  @Test
  void cudaWithoutADeviceIsAPlainMessage() {
    org.junit.jupiter.api.Assumptions.assumeFalse(Backend.describe().equals("ND4J CUDA"));
    Run run = Run.of("train", dir.resolve("manifest.tsv"), "-o", dir, "--backend", "cuda");
    assertThat(run.exitCode()).isEqualTo(64);
    assertThat(run.err()).contains("--backend cpu").hasLineCount(1);
  }

  @Test
  void aDamagedModelIsRefusedByName() throws IOException {
    Run run =
        Run.of(
            "train",
            dir.resolve("manifest.tsv"),
            "-o",
            dir,
            "--from",
            Files.writeString(dir.resolve("broken.zip"), "PK"));
    assertThat(run.exitCode()).isEqualTo(65);
    assertThat(run.err()).contains("broken.zip", "damaged");
  }
}
