package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.motionqi.cli.TinyScans.column;
import static org.motionqi.cli.TinyScans.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.Json;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.ShippedModels;

/** Other contrasts, echoes and the choice of a model, as the commands offer them. */
class ContrastsTest {
  @TempDir Path dir;
  private Path in;
  private Path out;

  @BeforeEach
  void nameFolders() {
    in = dir.resolve("in");
    out = dir.resolve("out");
  }

  /** The weights of 1.0, under another version and with or without the claim to any contrast. */
  private Path model(boolean anyContrast) {
    ModelFile old = ModelFile.parse(ShippedModels.bytes("1.0"), "1.0");
    ObjectNode provenance = Json.mapper().createObjectNode();
    provenance.putObject("options").put("any_contrast", anyContrast);
    Path file = dir.resolve(anyContrast + ".zip");
    new ModelFile("own", old.preprocessing(), old.weights(), provenance, new float[0]).write(file);
    return file;
  }

  private static Volume scaled(double factor) {
    Volume scan = TinyScans.phantom(1).scan();
    Volume echo = Volume.zeros(scan.grid());
    IntStream.range(0, echo.data().length)
        .forEach(i -> echo.data()[i] = (float) (factor * scan.data()[i]));
    return echo;
  }

  @Test
  void otherContrastsAreTakenOnRequestRecordedAndSaidToBeValidatedOnSyntheticImages() {
    write(in.resolve("sub-1/anat/sub-1_T1w.nii"), 1);
    write(in.resolve("sub-1/anat/sub-1_FLAIR.nii"), 2);
    Path model = model(true);
    assertThat(Run.of("bids", in, out, "participant", "--model", model).err())
        .doesNotContain("synthetic");
    assertThat(column(out, "contrast")).containsExactly("T1w");

    Run both = Run.of("bids", in, out, "participant", "--model", model, "--contrasts", "t1,FLAIR");
    assertThat(both.out()).contains("2 of 2", "1 kept");
    assertThat(both.err()).contains("validated only on synthetic images of FLAIR");
    assertThat(column(out, "contrast")).containsExactly("FLAIR", "T1w");
    assertThat(column(out, "contrast_validation")).containsExactly("synthetic", "real");
    assertThat(column(out, "warnings")).noneMatch(text -> text.contains("T1"));
    assertThat(out.resolve("sub-1/anat/sub-1_desc-FLAIRmotion_probseg.nii.gz")).exists();
    assertThat(out.resolve("report.html")).content().contains("synthetic", "By contrast");
  }

  @Test
  void aModelOfT1AloneIsRefusedIfShippedAndDoubtedOtherwise() {
    Path scan = write(in.resolve("a_T2w.nii"), 1);
    Run refused = Run.of("score", in, "-o", out, "--contrasts", "T2w", "--model", "shipped:1.0");
    assertThat(refused.exitCode()).isEqualTo(Failures.USAGE);
    assertThat(refused.err()).contains("a_T2w.nii", "model 1.0 knows T1-weighted scans alone");
    assertThat(out).doesNotExist();

    Run.of("score", in, "-o", out, "--contrasts", "T2w", "--model", model(false));
    assertThat(column(out, "contrast_validation")).containsExactly("none");
    Run named = Run.of("score", scan, "-o", dir.resolve("named"), "--model", "shipped:1.0");
    assertThat(named.exitCode()).isZero();
    assertThat(named.err()).contains("The scan is T2w", "T1w alone");
  }

  @Test
  void theScoresOfTwoModelsNeverShareATable() {
    write(in.resolve("a.nii"), 1);
    Path own = model(false);
    Run.of("score", in, "-o", out, "--model", "shipped:1.0");
    Run.of("score", write(dir.resolve("b.nii"), 2), "-o", dir.resolve("other"), "--model", own);
    assertThat(Run.of("merge", out, dir.resolve("other"), "-o", dir.resolve("x")).err())
        .contains("other settings", "model 1.0");
    assertThat(Run.of("merge", dir.resolve("other"), "-o", out).exitCode()).isEqualTo(74);
    assertThat(Run.of("score", in, "-o", out, "--model", own).exitCode()).isEqualTo(74);
    assertThat(Run.of("slurm", in, "-o", out, "--model", own, "--dry-run").exitCode())
        .isEqualTo(74);
    assertThat(Run.of("score", in, "-o", out, "--model", "shipped:0.3").err())
        .contains("shipped:1.0");

    write(in.resolve("c.nii"), 2);
    assertThat(Run.of("score", in, "-o", out).out()).contains("1 kept");
    assertThat(column(out, "model_version")).containsExactly("1.0", "1.0");
  }

  @Test
  void echoesInFilesOrInOneAreOneScanWhoseLaterEchoesAreWatched() {
    Images.write(in.resolve("a_T1w.nii"), scaled(1));
    Images.writeSeries(in.resolve("b_T1w.nii"), List.of(scaled(1), scaled(0.5)));
    Images.write(in.resolve("c_echo-1_T1w.nii"), scaled(1));
    Images.write(in.resolve("c_echo-2_T1w.nii"), scaled(0.5));
    Run.of("score", in, "-o", out, "--no-maps");
    assertThat(column(out, "scan_id")).containsExactly("a_T1w", "b_T1w", "c_T1w");
    assertThat(column(out, "echo_files")).containsExactly("1", "1", "2");
    double[] scores = TinyScans.scores(out).numbers("motion_score");
    assertThat(scores[1]).isEqualTo(scores[2]).isCloseTo(scores[0], within(0.005));

    Images.write(in.resolve("c_echo-2_T1w.nii"), scaled(0.25));
    assertThat(Run.of("score", in, "-o", out, "--no-maps").err()).contains("has changed");
  }

  @Test
  void oneCommandGivesBothIndicesOfMultiEchoData() {
    for (String contrast : List.of("PDw", "T1w")) {
      for (int e = 1; e <= 2; e++) {
        String name = "sub-1/anat/sub-1_acq-" + contrast + "_echo-" + e + "_MPM";
        Images.write(in.resolve(name + ".nii"), scaled(1 - 0.04 * e));
        AtomicFiles.writeString(in.resolve(name + ".json"), "{\"EchoTime\": " + 0.002 * e + "}");
      }
    }
    Path wm = dir.resolve("wm.nii");
    Images.write(wm, TinyScans.phantom(1).whiteMatter());
    Run run =
        Run.of(
            "r2star", in, "-o", out, "--wm", wm, "--erode", 0, "--score", "--model", model(true));
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.err()).contains("synthetic images of PDw");
    Table table = Tables.read(out.resolve("mdi.tsv"));
    assertThat(table.numbers("r2star_sd_pdw")[0]).isFinite();
    assertThat(
            new double[] {
              table.numbers("motion_score_pdw")[0], table.numbers("motion_score_t1w")[0]
            })
        .containsExactly(TinyScans.scores(out.resolve("scores")).numbers("motion_score"));
    assertThat(column(out.resolve("scores"), "contrast")).containsExactly("PDw", "T1w");
    assertThat(out.resolve("report.html")).content().contains("Both indices");
  }

  @Test
  void dryRunsListWhatIsTakenAndSkippedAndWriteNothing() throws IOException {
    for (String name :
        List.of(
            "sub-1/anat/sub-1_T1w.nii",
            "sub-1/anat/sub-1_part-phase_T1w.nii",
            "sub-1/anat/sub-1_echo-1_MEGRE.nii",
            "sub-1/anat/sub-1_echo-2_MEGRE.nii",
            "derivatives/freesurfer/sub-1/mri/aseg.mgz")) {
      AtomicFiles.writeString(in.resolve(name), "never read");
    }
    Run score = Run.of("score", in, "-o", out, "--dry-run");
    assertThat(score.exitCode()).isZero();
    Table table = Tables.read(Files.writeString(dir.resolve("listing.tsv"), score.out()));
    assertThat(table.categories("action")).containsExactly("take", "skip", "skip", "skip", "skip");
    assertThat(table.text(0, "scan_id")).isEqualTo("sub-1_T1w");
    assertThat(table.text(0, "segmentation")).endsWith("aseg.mgz");
    assertThat(score.out()).containsPattern("part-phase_T1w.nii\tn/a\tphase images");

    Run r2star = Run.of("r2star", in, "--dry-run", "--wm", "{participant_id}.nii");
    assertThat(r2star.out()).containsPattern("take\tsub-1\tsub-1\tn/a\t2\t.*echo-1.*\tsub-1.nii");
    assertThat(r2star.out()).containsPattern("skip.*sub-1_T1w.nii");
    assertThat(Run.of("score", in, "--dry-run", "--contrasts", "FLAIR").exitCode()).isEqualTo(66);
    assertThat(Run.of("score", in).exitCode()).isEqualTo(Failures.USAGE);
    assertThat(out).doesNotExist();
  }
}
