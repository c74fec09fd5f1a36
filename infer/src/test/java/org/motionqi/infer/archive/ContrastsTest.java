package org.motionqi.infer.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.motionqi.core.MotionqiException.Kind.BAD_DATA;
import static org.motionqi.core.MotionqiException.Kind.CANNOT_WRITE;
import static org.motionqi.core.MotionqiException.Kind.USAGE;
import static org.motionqi.infer.Heads.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.motionqi.core.Json;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.infer.Heads;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.ShippedModels;

/** Other contrasts, echoes and the choice of a model. */
class ContrastsTest extends JobFixture {
  /** The weights of 1.0, under another version and with or without the claim to any contrast. */
  private ScoreOptions ownModel(boolean anyContrast) {
    ModelFile old = ModelFile.parse(ShippedModels.bytes("1.0"), "1.0");
    ObjectNode provenance = Json.mapper().createObjectNode();
    provenance.putObject("options").put("any_contrast", anyContrast);
    Path file = dir.resolve(anyContrast + ".zip");
    new ModelFile("own", old.preprocessing(), old.weights(), provenance, new float[0]).write(file);
    return model(file);
  }

  private static Volume scaled(double factor) {
    return Heads.changed(Heads.phantom(1).scan(), value -> factor * value);
  }

  @Test
  void otherContrastsAreTakenOnRequestRecordedAndSaidToBeValidatedOnSyntheticImages() {
    write(in.resolve("sub-1/anat/sub-1_T1w.nii"), 1);
    write(in.resolve("sub-1/anat/sub-1_FLAIR.nii"), 2);
    ScoreJob job = ScoreJob.ofBids(in, out).options(ownModel(true));
    assertThat(job.run(progress).cautions())
        .containsExactly(
            "Not scored: 1 FLAIR image. To score them too, add --contrasts T1w,FLAIR.");
    assertThat(column("contrast")).containsExactly("T1w");

    job.contrasts(List.of(ImageContrast.T1W, ImageContrast.FLAIR));
    assertThat(job.run(progress).keptCount()).isEqualTo(1);
    assertThat(warned).contains("synthetic images of 3D FLAIR");
    assertThat(column("contrast")).containsExactly("FLAIR", "T1w");
    assertThat(column("contrast_validation")).containsExactly("synthetic", "real");
    assertThat(column("warnings")).noneMatch(text -> text.contains("T1"));
    assertThat(out.resolve("sub-1/anat/sub-1_desc-FLAIRmotion_probseg.nii.gz")).exists();
  }

  @Test
  void aModelOfT1AloneIsRefusedIfShippedAndDoubtedOtherwise() {
    Path scan = write(in.resolve("a_T2w.nii"), 1);
    ScoreJob job = job().contrasts(List.of(ImageContrast.T2W)).options(model("shipped:1.0"));
    assertRefused(
        USAGE, () -> job.run(progress), "a_T2w.nii", "model 1.0 knows T1-weighted scans alone");
    assertThat(out).doesNotExist();

    job.options(ownModel(false)).run(progress);
    assertThat(column("contrast_validation")).containsExactly("none");
    assertThat(column("warnings").get(0)).contains("The scan is T2w");
    ScoreJob named = ScoreJob.of(List.of(scan), dir.resolve("named")).options(model("shipped:1.0"));
    assertThat(named.run(progress).rows().get(0).message()).contains("takes other contrasts");
  }

  @Test
  void theScoresOfTwoModelsNeverShareATable() {
    write(in.resolve("a.nii"), 1);
    ScoreOptions own = ownModel(false);
    job().options(model("shipped:1.0")).run(progress);
    Path other = dir.resolve("other");
    ScoreJob.of(List.of(write(dir.resolve("b.nii"), 2)), other).options(own).run(progress);
    Merge both = Merge.of(List.of(out, other), dir.resolve("x"));
    assertRefused(BAD_DATA, () -> both.run(progress), "other settings", "model 1.0");
    assertRefused(CANNOT_WRITE, () -> Merge.of(List.of(other), out).run(progress), "model 1.0");
    PlannedJob planned = job().options(own).plan(progress);
    assertRefused(CANNOT_WRITE, () -> planned.run(progress), "model 1.0");
    assertRefused(CANNOT_WRITE, () -> planned.unfinishedShards(1, progress), "model 1.0");
    assertThatThrownBy(() -> model("shipped:0.3")).hasMessageContaining("shipped:1.0");

    write(in.resolve("c.nii"), 2);
    assertThat(run().keptCount()).isEqualTo(1);
    assertThat(column("model_version")).containsExactly("1.0", "1.0");
  }

  @Test
  void echoesInFilesOrInOneAreOneScanWhoseLaterEchoesAreWatched() {
    Images.write(in.resolve("a_T1w.nii"), scaled(1));
    Images.writeSeries(in.resolve("b_T1w.nii"), List.of(scaled(1), scaled(0.5)));
    Images.write(in.resolve("c_echo-1_T1w.nii"), scaled(1));
    Images.write(in.resolve("c_echo-2_T1w.nii"), scaled(0.5));
    job().maps(false).run(progress);
    assertThat(column("scan_id")).containsExactly("a_T1w", "b_T1w", "c_T1w");
    assertThat(column("echo_files")).containsExactly("1", "1", "2");
    double[] scores = table(out).numbers("motion_score");
    assertThat(scores[1]).isEqualTo(scores[2]).isCloseTo(scores[0], within(0.005));

    Images.write(in.resolve("c_echo-2_T1w.nii"), scaled(0.25));
    job().maps(false).run(progress);
    assertThat(warned).contains("has changed");
  }
}
