package org.motionqi.infer.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.motionqi.core.MotionqiException.Kind.NO_INPUT;
import static org.motionqi.core.MotionqiException.Kind.USAGE;
import static org.motionqi.infer.Heads.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.motionqi.core.Json;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.infer.Heads;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.Roi;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.model.Geometry;
import org.motionqi.model.GradeThresholds;
import org.motionqi.model.MapOptions;
import org.motionqi.model.MotionModel;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.ShippedModels;
import org.motionqi.model.network.Weights;

class ScoreJobTest extends JobFixture {
  private Path scan;

  @BeforeEach
  void writeScan() {
    scan = write(in.resolve("sub-01_T1w.nii.gz"), 1);
  }

  private double meanOverMask(String mapColumn) {
    Volume map = Images.read(table(out).path(0, mapColumn));
    Volume mask = Images.read(table(out).path(0, "roi_mask"));
    assertThat(map.grid()).isEqualTo(Images.readGrid(scan)).isEqualTo(mask.grid());
    double sum = 0;
    double count = 0;
    for (int i = 0; i < mask.data().length; i++) {
      sum += map.data()[i] * mask.data()[i];
      count += mask.data()[i];
    }
    return sum / count;
  }

  /** The score as the table has it. */
  private double score(ScoreJob job) {
    return table(job.run(progress).folder()).numbers("motion_score")[0];
  }

  @Test
  void theScoreIsExactlyTheMeanOfTheWrittenMapOverTheWrittenMask() throws IOException {
    assertThat(score(job())).isEqualTo(meanOverMask("map"));
    assertThat(table(out).columns())
        .startsWith(
            "scan_id participant_id source motion_score roi roi_mm3 map roi_mask status message"
                .split(" "))
        .contains("tenengrad", "average_edge_strength", "background_noise", "warnings", "grade");
    assertThat(Json.read(out.resolve("scores.json")).fieldNames())
        .toIterable()
        .containsExactlyElementsOf(table(out).columns());
    MotionModel model = MotionModel.shipped();
    assertThat(column("model_version")).containsExactly(model.version());
    assertThat(column("model_checksum")).containsExactly(model.sha256());
    assertThat(column("warnings").get(0)).contains("size of a human brain");
    assertThat(column("scan_voxel")).containsExactly("1.5 x 1.5 x 1.5 mm");
    assertThat(column("scan_kind")).containsExactly("3D");
    assertThat(column("peak_slice").get(0)).matches("axial \\d+ of \\d+");
    for (String file : List.of("run.json", "maps/sub-01_T1w_motion.json")) {
      assertThat(Files.readString(out.resolve(file))).contains(model.sha256(), model.version());
    }
  }

  @Test
  void badFilesAreFailedRowsAndTheRestIsScored() throws IOException {
    Files.write(in.resolve("cut.nii.gz"), Arrays.copyOf(Files.readAllBytes(scan), 3000));
    Files.writeString(in.resolve("text.nii"), "hello");
    Volume blank = Volume.zeros(Grid.isotropic(20, 20, 20, 1));
    Images.write(in.resolve("blank.nii"), blank);
    Arrays.fill(blank.data(), Float.NaN);
    Images.write(in.resolve("nan.nii"), blank);
    Images.write(in.resolve("ones.nii"), Heads.phantom(1).brain());
    Images.write(in.resolve("flat.nii"), Volume.zeros(Grid.isotropic(20, 20, 1, 1)));
    Scores scores = ScoreJob.of(List.of(in, in.resolve("absent.nii")), out).run(progress);
    assertThat(column("status")).hasSize(8).containsOnlyOnce("ok");
    assertThat(column("motion_score")).filteredOn("n/a"::equals).hasSize(7);
    assertThat(column("grade")).filteredOn("n/a"::equals).hasSize(7);
    for (ScoreRow row : scores.rows().stream().filter(row -> !row.isScored()).toList()) {
      assertThat(row.message()).startsWith(row.source() + ": ").doesNotContain("fault in motionqi");
      assertThat(warned.toString().lines())
          .filteredOn(l -> l.contains(row.source().toString()))
          .hasSize(1);
    }
    assertThat(warned).contains("blank.nii: the image is blank", "nan.nii: the image is blank");
  }

  @Test
  void aSegmentationGivesThePapersRoiAndRegions() {
    Path labels = Heads.writeSegmentation(dir.resolve("aparc+aseg.nii.gz"), 1);
    double whole = score(job().segmentation(labels));
    assertThat(whole).isEqualTo(meanOverMask("map"));
    assertThat(column("roi")).containsExactly("cortex-freesurfer");
    Table regions = Tables.read(out.resolve("regions.tsv"));
    double[] lobes =
        regions.columnsMatching("motion_lobe_*").stream()
            .mapToDouble(name -> regions.numbers(name)[0])
            .sorted()
            .toArray();
    assertThat(lobes).hasSize(4);
    assertThat(whole).isStrictlyBetween(lobes[0], lobes[3]);
  }

  @Test
  void oneRunHasOneKindOfRoiAlsoAcrossShards() throws IOException {
    write(in.resolve("sub-02_T1w.nii.gz"), 2);
    Heads.writeSegmentation(in.resolve("aseg.nii.gz"), 1);
    Path manifest =
        Files.writeString(
            in.resolve("manifest.tsv"),
            "participant_id\timage\tsegmentation\n"
                + "a\tsub-01_T1w.nii.gz\taseg.nii.gz\nb\tsub-02_T1w.nii.gz\tn/a\n");
    for (int shard = 1; shard <= 2; shard++) {
      ScoreJob.of(List.of(manifest), out).plan(progress).runShard(new Shard(shard, 2), progress);
    }
    assertThat(warned).contains("1 of 2 scans have no FreeSurfer segmentation");
    assertThat(Merge.of(out).run(progress).failedCount()).isZero();
    assertThat(column("roi")).containsExactly("cortex", "cortex");
  }

  @Test
  void ownRoiIsPlacedByWorldPosition() {
    Path mask = dir.resolve("wm.nii.gz");
    Images.write(mask, Heads.phantom(1).whiteMatter());
    ScoreOptions options = ScoreOptions.defaults().withRoi(Roi.file(mask));
    assertThat(score(job().options(options))).isEqualTo(meanOverMask("map"));
    assertThat(Images.read(table(out).path(0, "roi_mask")).data())
        .isEqualTo(Images.read(mask).data());
    Grid elsewhere = new Grid(2, 2, 2, Affine.translation(900, 0, 0));
    Images.write(mask, Volume.zeros(elsewhere).above(-1));
    assertThat(score(job(dir.resolve("far")).options(options))).isNaN();
    assertThat(warned).contains("no voxel of it lies in the ROI");
  }

  private static ScoreOptions sampled(long seed, int threads) {
    return ScoreOptions.defaults()
        .withMapping(MapOptions.defaults().withMcSamples(2).withSeed(seed).withThreads(threads));
  }

  @Test
  void samplingIsSeededAndIndependentOfThreads() {
    double first = score(job().options(sampled(5, 1)));
    assertThat(table(out).numbers("motion_uncertainty")[0])
        .isPositive()
        .isEqualTo(meanOverMask("uncertainty_map"));
    assertThat(score(job(dir.resolve("b")).options(sampled(5, 2)))).isEqualTo(first);
    assertThat(score(job(dir.resolve("c")).options(sampled(6, 1)))).isNotEqualTo(first);
  }

  @Test
  void aTrainingFolderStandsForTheMeanOfItsFolds() {
    ModelFile shipped = ShippedModels.standard();
    Weights random = Weights.random(shipped.weights().architecture(), 7);
    Path second = dir.resolve("trained/fold-2/model.zip");
    new ModelFile("other", shipped.preprocessing(), random, shipped.provenance(), new float[0])
        .write(second);
    assertRefused(NO_INPUT, () -> model(dir.resolve("trained")), "fold-1");
    shipped.write(dir.resolve("trained/fold-1/model.zip"));
    double a = score(job(dir.resolve("a")).options(model(dir.resolve("trained/fold-1/model.zip"))));
    double b = score(job(dir.resolve("b")).options(model(second)));
    assertThat(Math.abs(a - b)).isGreaterThan(1e-3);
    assertThat(score(job().options(model(dir.resolve("trained")))))
        .isCloseTo((a + b) / 2, within(1e-5));
    assertThat(column("model_version")).containsExactly(shipped.version() + "+other");
  }

  @Test
  void theThresholdFlagsScansAndNoMapsWritesNone() {
    double score = score(job().maps(false));
    assertThat(out.resolve("maps")).doesNotExist();
    assertThat(column("map")).containsExactly("n/a");
    score(job().maps(false).threshold(score));
    assertThat(column("flagged")).containsExactly("true");
    score(job().maps(false).threshold(Math.nextUp(score)));
    assertThat(column("flagged")).containsExactly("false");
    assertThat(score(job())).isEqualTo(score).isEqualTo(meanOverMask("map"));
  }

  @Test
  void ownGradesReplaceTheModelsAndStayWithTheFolder() {
    double score = score(job());
    GradeThresholds usual = MotionModel.shipped().gradeThresholds(Geometry.VOLUME).orElseThrow();
    String byModel = MotionGrade.of(score, usual.mild(), usual.severe()).label();
    assertThat(column("grade")).containsExactly(byModel);
    Merge.of(out).grades(OwnGrades.parse(score + ",1")).run(progress);
    assertThat(column("grade")).containsExactly("mild");
    job().grades(OwnGrades.parse("," + score)).run(progress);
    assertThat(run().keptCount()).isEqualTo(1);
    assertThat(column("grade")).containsExactly("severe");
    assertThat(out.resolve("scores.json")).content().contains("your threshold");
    job().grades(OwnGrades.parse("model")).run(progress);
    assertThat(column("grade")).containsExactly(byModel);
  }

  @Test
  void gradesComeFromAReviewOfTheSameModel() throws IOException {
    Path review = Files.createDirectory(dir.resolve("review"));
    assertRefused(NO_INPUT, () -> OwnGrades.parse(review.toString()), "no thresholds");
    Files.writeString(
        review.resolve("agreement.json"),
        """
        {"agreement": {"model_version": "2.0", "cuts": [
          {"from": "severe", "threshold": {"score": 0.001}}, {"from": "mild", "threshold": null}]}}
        """);
    OwnGrades grades = OwnGrades.parse(review.toString());
    ScoreJob other = job().options(model("shipped:1.0")).grades(grades);
    assertRefused(USAGE, () -> other.run(progress), "model 2.0", "model 1.0");
    job().options(model("shipped:2.0")).grades(grades).run(progress);
    assertThat(column("grade")).containsExactly("severe");
    for (String bad : List.of("0.5,0.2", "0.3", "20,40", "0,2,0,4", "NaN,1")) {
      assertRefused(USAGE, () -> OwnGrades.parse(bad), bad);
    }
  }
}
