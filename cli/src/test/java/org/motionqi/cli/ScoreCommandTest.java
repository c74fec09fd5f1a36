package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.motionqi.cli.TinyScans.column;
import static org.motionqi.cli.TinyScans.scores;
import static org.motionqi.cli.TinyScans.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.Json;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Intensities;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.infer.Scorer;
import org.motionqi.model.MotionModel;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.ShippedModels;
import org.motionqi.model.network.Weights;

class ScoreCommandTest {
  @TempDir Path dir;
  private Path out;
  private Path scan;

  @BeforeEach
  void writeScan() {
    out = dir.resolve("out");
    scan = write(dir.resolve("in/sub-01_T1w.nii.gz"), 1);
  }

  private double meanOverMask(String mapColumn) {
    Volume map = Images.read(scores(out).path(0, mapColumn));
    Volume mask = Images.read(scores(out).path(0, "roi_mask"));
    assertThat(map.grid()).isEqualTo(Images.readGrid(scan)).isEqualTo(mask.grid());
    double sum = 0;
    double count = 0;
    for (int i = 0; i < mask.data().length; i++) {
      sum += map.data()[i] * mask.data()[i];
      count += mask.data()[i];
    }
    return sum / count;
  }

  private double score(Path folder, Object... options) {
    Run run =
        Run.of(Stream.concat(Stream.of("score", scan, "-o", folder), Stream.of(options)).toArray());
    assertThat(run.exitCode()).as(run.err()).isZero();
    return scores(folder).numbers("motion_score")[0];
  }

  @Test
  void theScoreIsExactlyTheMeanOfTheWrittenMapOverTheWrittenMask() throws IOException {
    assertThat(score(out)).isEqualTo(meanOverMask("map"));
    assertThat(scores(out).columns())
        .startsWith(
            "scan_id participant_id source motion_score roi roi_mm3 map roi_mask status message"
                .split(" "))
        .contains("tenengrad", "average_edge_strength", "background_noise", "warnings");
    assertThat(Json.read(out.resolve("scores.json")).fieldNames())
        .toIterable()
        .containsExactlyElementsOf(scores(out).columns());
    MotionModel model = MotionModel.shipped();
    assertThat(column(out, "model_version")).containsExactly(model.version());
    assertThat(column(out, "model_checksum")).containsExactly(model.sha256());
    assertThat(column(out, "warnings").get(0)).contains("size of a human brain");
    for (String file : new String[] {"run.json", "report.html", "maps/sub-01_T1w_motion.json"}) {
      assertThat(Files.readString(out.resolve(file))).contains(model.sha256(), model.version());
    }
    assertThat(Files.readString(out.resolve("report.html"))).contains("data:image/jpeg");
  }

  @Test
  void badFilesAreFailedRowsAndTheRestIsScored() throws IOException {
    Path in = scan.getParent();
    Files.write(in.resolve("cut.nii.gz"), Arrays.copyOf(Files.readAllBytes(scan), 3000));
    Files.writeString(in.resolve("text.nii"), "hello");
    Volume blank = Volume.zeros(Grid.isotropic(20, 20, 20, 1));
    Images.write(in.resolve("blank.nii"), blank);
    Arrays.fill(blank.data(), Float.NaN);
    Images.write(in.resolve("nan.nii"), blank);
    Images.write(in.resolve("ones.nii"), TinyScans.phantom(1).brain());
    Images.write(in.resolve("flat.nii"), Volume.zeros(Grid.isotropic(20, 20, 1, 1)));
    Run run = Run.of("score", in, in.resolve("absent.nii"), "-o", out);
    assertThat(run.exitCode()).isEqualTo(1);
    Table table = scores(out);
    assertThat(column(out, "status")).hasSize(8).containsOnlyOnce("ok");
    for (int row = 0; row < table.rowCount(); row++) {
      if (table.text(row, "status").equals("failed")) {
        String source = table.text(row, "source");
        assertThat(table.text(row, "message"))
            .startsWith(source + ": ")
            .doesNotContain("fault in motionqi");
        assertThat(table.isMissing(row, "motion_score")).isTrue();
        assertThat(run.err().lines().filter(line -> line.contains(source))).hasSize(1);
      }
    }
    assertThat(run.err()).contains("blank.nii: the image is blank", "nan.nii: the image is blank");
  }

  @Test
  void exitCodesTellTheKindsOfFaultApart() throws IOException {
    Path text = Files.writeString(dir.resolve("text.nii"), "hello");
    assertThat(Run.of("score", dir.resolve("absent.nii"), "-o", out).exitCode()).isEqualTo(66);
    assertThat(Run.of("score", "-o", out).exitCode()).isEqualTo(64);
    for (String bad : new String[] {"--roi=cortx", "--threshold=2", "--shard=0/2", "--overlap=1"}) {
      assertThat(Run.of("score", scan, "-o", out, bad).exitCode()).as(bad).isEqualTo(64);
    }
    assertThat(Run.of("score", scan, "-o", out, "--model", text).exitCode()).isEqualTo(65);
    assertThat(Run.of("score", scan, "-o", out, "--roi", text).exitCode()).isEqualTo(65);
    assertThat(out).doesNotExist();
    assertThat(Run.of("score", scan, "-o", text.resolve("out")).exitCode()).isEqualTo(74);
    assertThat(Run.of("score", text, "-o", out).exitCode()).isEqualTo(65);
    assertThat(column(out, "status")).containsExactly("failed");
  }

  @Test
  void aSegmentationGivesThePapersRoiAndRegions() {
    Path labels = TinyScans.writeSegmentation(dir.resolve("aparc+aseg.nii.gz"), 1);
    double whole = score(out, "--segmentation", labels);
    assertThat(whole).isEqualTo(meanOverMask("map"));
    assertThat(column(out, "roi")).containsExactly("cortex-freesurfer");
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
    write(dir.resolve("in/sub-02_T1w.nii.gz"), 2);
    TinyScans.writeSegmentation(dir.resolve("in/aseg.nii.gz"), 1);
    Path manifest =
        Files.writeString(
            dir.resolve("in/manifest.tsv"),
            "participant_id\timage\tsegmentation\n"
                + "a\tsub-01_T1w.nii.gz\taseg.nii.gz\nb\tsub-02_T1w.nii.gz\tn/a\n");
    Run run = Run.of("score", manifest, "-o", out, "--roi", "cortex", "--shard", "1/2");
    assertThat(run.err()).contains("1 of 2 scans have no FreeSurfer segmentation");
    Run.of("score", manifest, "-o", out, "--roi", "cortex", "--shard", "2/2");
    assertThat(Run.of("merge", out).exitCode()).isZero();
    assertThat(column(out, "roi")).containsExactly("cortex", "cortex");
  }

  @Test
  void aScanShiftedBelowZeroGetsAWarning() {
    Volume head = TinyScans.phantom(1).scan();
    double bright = Intensities.percentile(head, 99);
    for (int percent : new int[] {1, 30}) {
      Volume shifted = Volume.zeros(head.grid());
      for (int i = 0; i < shifted.data().length; i++) {
        shifted.data()[i] = (float) (head.data()[i] - bright * percent / 100);
      }
      List<String> warnings = Scorer.of(ScoreOptions.defaults()).score(shifted).warnings();
      assertThat(warnings.stream().anyMatch(text -> text.contains("below zero")))
          .isEqualTo(percent == 30);
    }
  }

  @Test
  void ownRoiIsPlacedByWorldPosition() {
    Path mask = dir.resolve("wm.nii.gz");
    Images.write(mask, TinyScans.phantom(1).whiteMatter());
    assertThat(score(out, "--roi", mask)).isEqualTo(meanOverMask("map"));
    assertThat(Images.read(scores(out).path(0, "roi_mask")).data())
        .isEqualTo(Images.read(mask).data());
    Grid elsewhere = new Grid(2, 2, 2, Affine.translation(900, 0, 0));
    Images.write(mask, Volume.zeros(elsewhere).above(-1));
    Run run = Run.of("score", scan, "-o", dir.resolve("far"), "--roi", mask);
    assertThat(run.exitCode()).isEqualTo(65);
    assertThat(run.err()).contains("no voxel of it lies in the ROI");
  }

  @Test
  void samplingIsSeededAndIndependentOfThreads() {
    double first = score(out, "--mc-samples", 2, "--seed", 5, "--threads", 1);
    assertThat(scores(out).numbers("motion_uncertainty")[0])
        .isPositive()
        .isEqualTo(meanOverMask("uncertainty_map"));
    assertThat(score(dir.resolve("b"), "--mc-samples", 2, "--seed", 5, "--threads", 2))
        .isEqualTo(first);
    assertThat(score(dir.resolve("c"), "--mc-samples", 2, "--seed", 6)).isNotEqualTo(first);
  }

  @Test
  void aTrainingFolderStandsForTheMeanOfItsFolds() throws IOException {
    ModelFile shipped = ShippedModels.standard();
    Weights random = Weights.random(shipped.weights().architecture(), 7);
    Path second = dir.resolve("trained/fold-2/model.zip");
    new ModelFile("other", shipped.preprocessing(), random, shipped.provenance(), new float[0])
        .write(second);
    Run incomplete = Run.of("score", scan, "-o", out, "--model", dir.resolve("trained"));
    assertThat(incomplete.exitCode()).isEqualTo(66);
    assertThat(incomplete.err()).contains("fold-1");
    shipped.write(dir.resolve("trained/fold-1/model.zip"));
    double a = score(dir.resolve("a"));
    double b = score(dir.resolve("b"), "--model", second);
    assertThat(Math.abs(a - b)).isGreaterThan(1e-3);
    assertThat(score(out, "--model", dir.resolve("trained"))).isCloseTo((a + b) / 2, within(1e-5));
    assertThat(column(out, "model_version")).containsExactly(shipped.version() + "+other");
  }

  @Test
  void theThresholdFlagsScansAndNoMapsWritesNone() {
    double score = score(out, "--no-maps");
    assertThat(out.resolve("maps")).doesNotExist();
    assertThat(column(out, "map")).containsExactly("n/a");
    score(out, "--no-maps", "--threshold", score);
    assertThat(column(out, "flagged")).containsExactly("true");
    score(out, "--no-maps", "--threshold", Math.nextUp(score));
    assertThat(column(out, "flagged")).containsExactly("false");
    assertThat(score(out)).isEqualTo(score).isEqualTo(meanOverMask("map"));
  }

  @Test
  void identifiersStayTextAndInsideTheOutputFolder() throws IOException {
    write(dir.resolve("in/b.nii.gz"), 2);
    String person = "</script><img src=x onerror=alert(1)>";
    Path manifest =
        Files.writeString(
            dir.resolve("in/manifest.tsv"),
            "participant_id\tscan_id\timage\n"
                + (person + "\t../../escaped\tsub-01_T1w.nii.gz\n")
                + "@SUM(A1)\t=1+1\tb.nii.gz\n");
    assertThat(Run.of("score", manifest, "-o", out).exitCode()).isZero();
    try (Stream<Path> files = Files.walk(dir)) {
      assertThat(files.filter(file -> file.toString().contains("escaped")))
          .isNotEmpty()
          .allMatch(file -> file.startsWith(out));
    }
    assertThat(Files.readString(out.resolve("report.html"))).doesNotContain("<img src=x");
    assertThat(Files.readString(out.resolve("scores.tsv")).split("[\t\n]"))
        .noneMatch(cell -> cell.startsWith("=") || cell.startsWith("@"));
    assertThat(column(out, "participant_id")).containsExactlyInAnyOrder(person, "@SUM(A1)");
  }

  @Test
  void theLaunchersWarmUpRunWorks() {
    assertThat(WarmUp.run(dir)).isTrue();
  }
}
