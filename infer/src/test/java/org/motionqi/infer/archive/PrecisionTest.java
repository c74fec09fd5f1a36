package org.motionqi.infer.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.motionqi.infer.Heads.write;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.motionqi.core.Json;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.infer.Scorer;
import org.motionqi.model.Backend;
import org.motionqi.model.execution.Runtimes;

/** The default model runs in bfloat16 where the processor has it. */
class PrecisionTest extends JobFixture {
  private static final double TOLERANCE = 0.002;

  @BeforeEach
  void needsBfloat16() {
    assumeTrue(Runtimes.hasBfloat16(), "this processor lacks bfloat16");
  }

  @AfterEach
  void restoreBackend() {
    Backend.CPU.select(progress);
  }

  @Test
  void aRunIsResumedInAnotherPrecisionAndRecordsBoth() {
    write(in.resolve("a.nii"), 1);
    run();
    write(in.resolve("b.nii"), 1);
    Backend.FLOAT32.select(progress);
    assertThat(run().keptCount()).isEqualTo(1);

    double[] scores = table(out).numbers("motion_score");
    assertThat(scores[0]).isNotEqualTo(scores[1]).isCloseTo(scores[1], within(TOLERANCE));
    assertThat(Json.read(out.resolve("run.json")).path("scans_by_precision"))
        .hasToString("{\"bfloat16\":1,\"float32\":1}");
    assertThat(out.resolve("maps/a_motion.json")).content().contains("\"bfloat16\"");
    assertThat(out.resolve("maps/b_motion.json")).content().contains("\"float32\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ds000011/sub-03/anat/sub-03_T1w.nii.gz",
        "clinical-2d/sub-ms01_T1w.nii.gz",
        "real-motion/sub-NC189_acq-moving_T1w.nii.gz"
      })
  void realScansKeepTheirScores(String name) {
    Path scan = Path.of(System.getProperty("motionqi.root", "."), "..", "shared", "scans", name);
    assumeTrue(Files.exists(scan), "the shared scans are absent");
    Scorer scorer = Scorer.of(ScoreOptions.defaults());
    double rounded = scorer.score(scan).motionScore();
    Backend.FLOAT32.select(progress);
    assertThat(rounded).isCloseTo(scorer.score(scan).motionScore(), within(TOLERANCE));
  }
}
