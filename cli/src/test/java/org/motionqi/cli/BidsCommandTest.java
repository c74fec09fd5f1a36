package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.motionqi.cli.TinyScans.column;
import static org.motionqi.cli.TinyScans.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.Json;

class BidsCommandTest {
  @TempDir Path raw;
  private Path out;

  @BeforeEach
  void writeDataset() throws IOException {
    out = raw.resolve("derivatives/motionqi");
    Files.writeString(raw.resolve("dataset_description.json"), "{\"Name\": \"x\"}");
    Files.writeString(raw.resolve("T1w.json"), "{\"Manufacturer\": \"Acme\"}");
    Files.writeString(
        raw.resolve("participants.tsv"), "participant_id\tsite\nsub-01\tNorth\nsub-02\tSouth\n");
    write(raw.resolve("sub-01/ses-a/anat/sub-01_ses-a_acq-x_run-1_T1w.nii.gz"), 1);
    write(raw.resolve("sub-01/ses-a/anat/sub-01_ses-a_T2w.nii.gz"), 1);
    write(raw.resolve("sub-02/anat/sub-02_T1w.nii.gz"), 2);
  }

  @Test
  void participantsRunSeparatelyAndTheGroupLevelGathersThem() throws IOException {
    assertThat(Run.of("bids", raw, out, "group").exitCode()).isEqualTo(66);
    assertThat(Run.of("bids", raw, out, "participant", "--participant-label", "01").exitCode())
        .isZero();
    Path anat = out.resolve("sub-01/ses-a/anat");
    assertThat(anat.resolve("sub-01_ses-a_acq-x_run-1_desc-motionroi_mask.nii.gz")).exists();
    assertThat(out.resolve("sub-02")).doesNotExist();
    assertThat(Run.of("bids", raw, out, "group").err()).contains("1 of 2 scans have not been");
    assertThat(column(out, "participant_id")).containsExactly("sub-01");

    Run.of("bids", raw, out, "participant", "--participant_label", "sub-02");
    assertThat(Run.of("bids", raw, out, "group").exitCode()).isZero();
    assertThat(column(out, "scan_site")).containsExactly("North", "South");
    assertThat(column(out, "scan_scanner")).containsOnly("Acme");
    assertThat(Files.readString(out.resolve("report.html"))).contains("By site", "By scanner");
    var sidecar = Json.read(anat.resolve("sub-01_ses-a_acq-x_run-1_desc-motion_probseg.json"));
    assertThat(sidecar.get("MotionScore").asDouble())
        .isEqualTo(TinyScans.scores(out).numbers("motion_score")[0]);
    assertThat(sidecar.at("/Sources/0").asText())
        .isEqualTo("bids:raw:sub-01/ses-a/anat/sub-01_ses-a_acq-x_run-1_T1w.nii.gz");
    assertThat(Json.read(out.resolve("dataset_description.json")).get("DatasetType").asText())
        .isEqualTo("derivative");
  }

  @Test
  void theOptionsOfOtherAppsAreTakenAndASessionLabelSelects() {
    write(raw.resolve("sub-01/ses-b/anat/sub-01_ses-b_T1w.nii.gz"), 2);
    Run run =
        Run.of(
            "bids",
            raw,
            out,
            "participant",
            "--n_cpus",
            1,
            "--mem_mb",
            4000,
            "--skip_bids_validator",
            "--skip-bids-validation",
            "-vv",
            "-w",
            "work",
            "--session-label",
            "ses-b");
    assertThat(run.out()).as(run.err()).contains("1 of 1 scan");
    assertThat(out.resolve("sub-01/ses-a")).doesNotExist();
    assertThat(Run.of("bids", raw, out, "group", "--nprocs", 1, "--session-label", "b").err())
        .doesNotContain("have not been");
    assertThat(column(out, "scan_id")).containsExactly("sub-01_ses-b_T1w");
    assertThat(Run.of("bids", raw, out, "participant", "--session-label", "c").exitCode())
        .isEqualTo(66);
    assertThat(Run.of("bids", raw, out, "participant", "--mem", "lots").exitCode()).isEqualTo(64);
  }

  @Test
  void theLimitsOfTheBoutiquesDescriptorAreTheCommands() {
    Path file = Path.of(System.getProperty("motionqi.root"), "dist/boutiques.json");
    int checked = 0;
    for (var input : Json.read(file).get("inputs")) {
      if (input.has("maximum")) {
        String flag = input.get("command-line-flag").asText();
        var most = input.get("maximum");
        Object beyond =
            input.has("integer") ? (Object) (most.asInt() + 1) : (Object) (most.asDouble() + 0.01);
        assertThat(Run.of("score", raw, "--dry-run", flag, most).exitCode()).as(flag).isZero();
        assertThat(Run.of("score", raw, "--dry-run", flag, beyond).exitCode())
            .as(flag)
            .isEqualTo(64);
        checked++;
      }
    }
    assertThat(checked).isEqualTo(3);
  }

  @Test
  void absentContentIsExplained() throws IOException {
    Files.writeString(
        raw.resolve("sub-02/anat/sub-02_T1w.nii.gz"),
        "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n");
    Run run = Run.of("bids", raw, out, "participant", "--participant-label", "02");
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.err()).containsIgnoringCase("LFS");
  }

  @Test
  void unknownPeopleAndTheRawFolderAsOutputAreRefused() {
    Run run = Run.of("bids", raw, out, "participant", "--participant-label", "01", "99");
    assertThat(run.exitCode()).isEqualTo(66);
    assertThat(run.err()).contains("sub-99");
    assertThat(out).doesNotExist();
    assertThat(Run.of("bids", raw, raw, "participant", "--overwrite").exitCode()).isEqualTo(64);
  }
}
