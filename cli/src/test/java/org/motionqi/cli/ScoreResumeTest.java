package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.motionqi.cli.TinyScans.column;
import static org.motionqi.cli.TinyScans.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.Progress;
import org.motionqi.infer.archive.ScoreJob;

/** Reruns, shards and merges: nothing is lost, and nothing stale is kept. */
class ScoreResumeTest {
  @TempDir Path dir;
  private Path in;
  private Path out;

  @BeforeEach
  void writeScans() {
    in = dir.resolve("in");
    out = dir.resolve("out");
    write(in.resolve("a.nii"), 1);
    write(in.resolve("b.nii"), 2);
  }

  private static String table(Path folder) throws IOException {
    return Files.readString(folder.resolve("scores.tsv"));
  }

  @Test
  void onlyChangedOrMissingResultsAreRedone() throws IOException {
    Run.of("score", in, "-o", out);
    String first = table(out);
    Files.setLastModifiedTime(in.resolve("a.nii"), FileTime.fromMillis(0));
    assertThat(Run.of("score", in, "-o", out, "--threads", 1, "--seed", 3).out())
        .contains("2 kept");
    Files.delete(out.resolve("maps/a_roi.nii.gz"));
    assertThat(Run.of("score", in, "-o", out).out()).contains("1 kept");
    Files.writeString(out.resolve(".motionqi/scans/b.json"), "{\"format_version\": 1, \"val");
    assertThat(Run.of("score", in, "-o", out).out()).contains("1 kept");
    assertThat(table(out)).isEqualTo(first);

    FileTime before = Files.getLastModifiedTime(in.resolve("b.nii"));
    Files.setLastModifiedTime(write(in.resolve("b.nii"), 1), before);
    assertThat(Run.of("merge", out).exitCode()).isEqualTo(1);
    Run changed = Run.of("score", in, "-o", out);
    assertThat(changed.out()).contains("1 kept");
    assertThat(changed.err()).contains("b.nii: has changed");
    assertThat(column(out, "motion_score").stream().distinct()).hasSize(1);
  }

  @Test
  void aScanThatIsOutOfReachKeepsItsResult() throws IOException {
    Path content = Files.move(in.resolve("b.nii"), dir.resolve("annexed"));
    Files.createSymbolicLink(in.resolve("b.nii"), content);
    Run.of("score", in, "-o", out);
    String first = table(out);
    Files.delete(content);
    Run again = Run.of("score", in, "-o", out);
    assertThat(again.exitCode()).isZero();
    assertThat(again.err()).contains("keep their earlier results: 1", "b.nii");
    assertThat(table(out)).isEqualTo(first);
    assertThat(out.resolve("maps/b_motion.nii.gz")).exists();
  }

  @Test
  void otherOptionsOrFewerScansNeedOverwrite() throws IOException {
    Run.of("score", in, "-o", out);
    String first = table(out);
    Run otherRoi = Run.of("score", in, "-o", out, "--roi", "brain");
    assertThat(otherRoi.exitCode()).isEqualTo(74);
    assertThat(otherRoi.err()).contains("ROI cortex, now brain", "--overwrite");
    Run fewer = Run.of("score", in.resolve("a.nii"), "-o", out);
    assertThat(fewer.exitCode()).isEqualTo(74);
    assertThat(fewer.err()).contains("b.nii", "--overwrite");
    Path namesake = write(dir.resolve("other/a.nii"), 2);
    assertThat(Run.of("score", namesake, in.resolve("b.nii"), "-o", out).exitCode()).isEqualTo(74);
    assertThat(table(out)).isEqualTo(first);

    assertThat(
            Run.of("score", in.resolve("a.nii"), "-o", out, "--roi=brain", "--overwrite")
                .exitCode())
        .isZero();
    assertThat(column(out, "roi")).containsExactly("brain");
    assertThat(out.resolve("maps/b_motion.nii.gz")).doesNotExist();
  }

  @Test
  void aMovedArchiveIsNotScoredAgainAndNeitherAreMapsInsideIt() throws IOException {
    Run.of("score", in, "-o", in.resolve("results"));
    Path moved = Files.move(in, dir.resolve("moved"));
    Run run = Run.of("score", moved, "-o", moved.resolve("results"));
    assertThat(run.out()).contains("2 of 2", "2 kept");
    assertThat(column(moved.resolve("results"), "source")).allMatch(s -> s.contains("moved"));
  }

  @Test
  void tablesThatAreNotOursOrWereEditedSurvive() throws IOException {
    Files.writeString(Files.createDirectories(out).resolve("scores.tsv"), "mine");
    assertThat(Run.of("score", in, "-o", out).exitCode()).isEqualTo(74);
    assertThat(table(out)).isEqualTo("mine");
    Run.of("score", in, "-o", out, "--overwrite");
    Files.writeString(out.resolve("scores.tsv"), "my notes");
    assertThat(Run.of("score", in, "-o", out).err()).contains("scores-edited-1.tsv");
    assertThat(out.resolve("scores-edited-1.tsv")).hasContent("my notes");
    assertThat(column(out, "scan_id")).containsExactly("a", "b");
  }

  @Test
  void shardsMergeToTheTableOfOneRunInOneFolderOrSeveral() throws IOException {
    Files.writeString(in.resolve("c.nii"), "not an image");
    Run.of("score", in, "-o", dir.resolve("whole"));
    assertThat(Run.of("score", in, "-o", out, "--shard", "2/2").exitCode()).isZero();
    Run early = Run.of("merge", out);
    assertThat(early.exitCode()).isEqualTo(1);
    assertThat(early.err()).contains("2 of 3 scans have not been scored");
    assertThat(column(out, "status")).containsExactly("failed", "ok", "failed");

    Run.of("score", in, "-o", dir.resolve("one"), "--shard", "1/2");
    Run.of("merge", dir.resolve("one"), out, "-o", dir.resolve("both"));
    assertThat(table(dir.resolve("both"))).isEqualTo(table(dir.resolve("whole")));
    assertThat(dir.resolve("both/maps/a_motion.nii.gz"))
        .hasSameBinaryContentAs(dir.resolve("whole/maps/a_motion.nii.gz"));

    Run.of("score", "--planned", "-o", out, "--shard", "1/2");
    Run.of("merge", out);
    assertThat(table(out)).isEqualTo(table(dir.resolve("whole")));

    Run.of("score", in, "-o", dir.resolve("odd"), "--shard", "4/4", "--roi", "brain");
    assertThat(Run.of("merge", out, dir.resolve("odd"), "-o", dir.resolve("x")).exitCode())
        .isEqualTo(65);
  }

  @Test
  void aRunThatStopsKeepsItsWorkAndASecondRunIsKeptOut() {
    List<Run> intruders = new ArrayList<>();
    Progress stopAfterOne =
        new Progress() {
          @Override
          public void update(String stage, long done, long total, String note) {
            if (done == 1) {
              intruders.add(Run.of("score", in, "-o", out));
              throw new IllegalStateException("stopped");
            }
          }
        };
    ScoreJob job = ScoreJob.of(List.of(in), out);
    assertThatThrownBy(() -> job.run(stopAfterOne)).hasMessage("stopped");
    assertThat(intruders.get(0).exitCode()).isEqualTo(74);
    assertThat(intruders.get(0).err()).contains("another run");
    assertThat(job.run(Progress.NONE).keptCount()).isEqualTo(1);
  }

  @Test
  void aFailureToWriteStopsTheRunAndIsNoFaultOfTheScan() throws IOException {
    Files.writeString(Files.createDirectories(out).resolve("maps"), "in the way");
    assertThat(Run.of("score", in, "-o", out, "--threads", 1).exitCode()).isEqualTo(74);
    assertThat(out.resolve("scores.tsv")).doesNotExist();
    Files.delete(out.resolve("maps"));
    assertThat(Run.of("score", in, "-o", out).exitCode()).isZero();
  }

  @Test
  void aNewerFolderIsRefusedByName() throws IOException {
    Path plan = Files.createDirectories(out.resolve(".motionqi")).resolve("plan.json");
    Files.writeString(plan, "{\"format_version\": 2, \"motionqi_version\": \"9.0\"}");
    Run run = Run.of("score", in, "-o", out);
    assertThat(run.exitCode()).isEqualTo(65);
    assertThat(run.err()).contains("plan.json", "9.0");
  }

  @Test
  void aSlurmDryRunWritesNothingAndListsOnlyUnfinishedShards() throws IOException {
    Files.writeString(in.resolve("c$(x).nii"), "not an image");
    Path odd = dir.resolve("it's $HOME");
    Run run =
        Run.of("slurm", in, "-o", odd, "--shards=3", "--account=lab", "--mem=4G", "--dry-run");
    assertThat(run.out())
        .contains("#SBATCH --array=1-3\n", "#SBATCH --account=lab\n", "#SBATCH --mem=4G\n")
        .contains("it'\\''s $HOME'")
        .doesNotContain("$(x)");
    assertThat(odd).doesNotExist();
    assertThat(Run.of("slurm", in, "-o", odd, "--shards=3", "--max-running=2", "--dry-run").out())
        .contains("--array=1-3%2\n");
    Run.of("score", in, "-o", odd, "--shard", "1/2");
    assertThat(Run.of("slurm", in, "-o", odd, "--shards=3", "--dry-run").out())
        .contains("--array=2\n");
    for (String bad : List.of("--account=a\nb", "--time=soon", "--sbatch-option=--wrap=x")) {
      assertThat(Run.of("slurm", in, "-o", odd, bad, "--dry-run").exitCode()).isEqualTo(64);
    }
  }
}
