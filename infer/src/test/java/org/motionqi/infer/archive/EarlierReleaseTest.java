package org.motionqi.infer.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.motionqi.infer.Heads.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.motionqi.core.Json;
import org.motionqi.datasets.Tables;

/** A table never mixes two releases. The commands' tests open folders that they really wrote. */
class EarlierReleaseTest extends JobFixture {
  private static final double OLD_SCORE = 0.987;

  /** Scores two scans, and rewrites what was saved as another release would have left it. */
  @BeforeEach
  void scoreAsAnEarlierRelease() {
    write(in.resolve("a.nii"), 1);
    write(in.resolve("b.nii"), 2);
    Plan plan = run().plan();
    for (Entry scan : plan.scans()) {
      Path file = out.resolve(".motionqi/scans/" + scan.scanId() + ".json");
      ObjectNode saved = (ObjectNode) Json.read(file);
      saved
          .withObject("/value")
          .put("motionqi_version", "0.2.0")
          .put("settings_key", plan.settings().key("0.2.0"))
          .put("motion_score", OLD_SCORE)
          .remove(List.of("kind", "gradable", "precision", "voxel_size", "peak"));
      Json.write(file, saved);
    }
    new Store(out).save(plan.withSettings(plan.settings().begunBy("0.2.0")));
  }

  private double[] keptScores() {
    return Tables.read(out.resolve(Store.EARLIER_TABLE)).numbers("motion_score");
  }

  @Test
  void oldRowsAreScoredAgainOnceAndKeptInACopy() {
    write(in.resolve("c.nii"), 1);
    assertThat(run().keptCount()).isZero();
    assertThat(warned).contains(Store.EARLIER_TABLE);
    assertThat(table(out).numbers("motion_score")).hasSize(3).doesNotContain(OLD_SCORE);
    assertThat(run().keptCount()).isEqualTo(3);
    assertThat(keptScores()).containsExactly(OLD_SCORE, OLD_SCORE);
  }

  @Test
  void aMergeShowsOldRowsAloneButNeverBesideNewOnes() {
    assertThat(Merge.of(out).run(progress).failedCount()).isZero();
    assertThat(column("motionqi_version")).containsExactly("0.2.0", "0.2.0");
    assertThat(column("grade")).containsOnly("n/a");

    job().plan(progress).runShard(new Shard(1, 2), progress);
    Merge.of(out).run(progress);
    assertThat(column("status")).containsExactly("ok", "failed");
    assertThat(column("message").get(1)).contains("motionqi 0.2.0", Store.EARLIER_TABLE);
  }

  @Test
  void anOldScoreWhoseScanIsOutOfReachLeavesTheTableButNotTheCopy() throws IOException {
    Files.delete(in.resolve("b.nii"));
    Files.createSymbolicLink(in.resolve("b.nii"), dir.resolve("dropped"));
    run();
    assertThat(column("status")).containsExactly("ok", "failed");
    assertThat(keptScores()).containsExactly(OLD_SCORE, OLD_SCORE);
    assertThat(out.resolve("maps/b_motion.nii.gz")).exists();
  }

  @Test
  void namesOutliveTheNewScores() {
    write(in.resolve("z/a.nii"), 2);
    List<String> names = run().rows().stream().map(ScoreRow::scanId).toList();
    assertThat(names).contains("a", "b").hasSize(3);
    assertThat(run().keptCount()).isEqualTo(3);
    assertThat(column("scan_id")).isEqualTo(names);
  }
}
