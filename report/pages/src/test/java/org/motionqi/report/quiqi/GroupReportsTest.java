package org.motionqi.report.quiqi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.Progress;
import org.motionqi.datasets.table.TsvWriter;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Gaussian;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.Atlas;
import org.motionqi.quiqi.Comparison;
import org.motionqi.quiqi.glm.Verdict;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;
import org.motionqi.quiqi.study.StudyFiles;
import org.motionqi.quiqi.validation.NullCheck;

/** The reports of an analysis, a comparison and a null check. */
class GroupReportsTest {
  private static final int SCANS = 150;
  private static final Grid GRID = Grid.isotropic(10, 9, 8, 2);

  private static final AnalysisOptions AGE =
      AnalysisOptions.design("age").withContrast("ageing=age").withThreads(1).withPermutations(99);

  @TempDir static Path folder;

  /** Noise that rises with {@code mdi} and not with {@code other}, and a loss with age. */
  @BeforeAll
  static void makeStudy() {
    Random random = new Random(1);
    TsvWriter people = new TsvWriter();
    Stream.of(
            "participant_id",
            "age",
            "mdi",
            "other",
            "image",
            "site",
            "family",
            "motion_score_insula")
        .forEach(c -> people.column(c, c));
    TsvWriter regions = new TsvWriter().column("participant_id", "");
    IntStream.range(0, 30).forEach(j -> regions.column("<i>r" + j, ""));
    for (int i = 0; i < SCANS; i++) {
      double age = 20 + 60 * random.nextDouble();
      double mdi = Math.exp(0.5 * random.nextGaussian());
      double sd = Math.sqrt((0.2 + mdi * mdi * mdi) * Math.exp(0.3 * random.nextGaussian()));
      Volume map = Volume.zeros(GRID);
      List<Object> row = new ArrayList<>(List.of("sub-" + i));
      for (int k = 0; k < map.data().length; k++) {
        map.data()[k] = (float) (5 + sd * random.nextGaussian() - (k < 180 ? 0.03 * age : 0));
      }
      IntStream.range(0, 30).forEach(j -> row.add(map.data()[20 * j]));
      Images.write(folder.resolve(i + ".nii"), Gaussian.smoothMm(map, 2.5));
      people.row(
          "sub-" + i,
          i == 7 ? null : age,
          mdi,
          random.nextDouble(),
          i + ".nii",
          "site" + i % 3,
          "f" + i / 2,
          mdi / 10);
      regions.row(row);
    }
    people.write(folder.resolve("people.tsv"));
    regions.write(folder.resolve("regions.tsv"));
    Volume halves = Volume.zeros(GRID);
    IntStream.range(0, 720).forEach(k -> halves.data()[k] = k < 360 ? 1 : 2);
    Images.writeLabels(folder.resolve("atlas.nii"), halves);
    Images.write(folder.resolve("all.nii"), halves.above(0));
    Images.write(folder.resolve("top half.nii"), halves.above(1));
  }

  private static StudyFiles table() {
    return StudyFiles.table(folder.resolve("people.tsv")).withData(folder.resolve("regions.tsv"));
  }

  private static StudyFiles maps() {
    return StudyFiles.table(folder.resolve("people.tsv")).withImages("image");
  }

  private static String analyse(String out, StudyFiles files, AnalysisOptions options)
      throws IOException {
    try (Study study = Study.load(files, options, Progress.NONE)) {
      AnalysisReport.write(Analysis.run(study, Progress.NONE), folder.resolve(out));
    }
    return report(out);
  }

  private static String report(String out) throws IOException {
    String html =
        Files.readString(folder.resolve(out).resolve("report.html"))
            .replaceAll("(?s)base64,[^\"]*|<style>.*</style>", "");
    assertThat(html).doesNotContain("NaN", "Infinity", "<i>");
    return html;
  }

  private static List<String> figures(String out) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(out).resolve("figures"))) {
      return files.map(file -> String.valueOf(file.getFileName())).toList();
    }
  }

  @Test
  void aReportLeadsWithTheAnswerAndEndsWithTheHousekeepingFolded() throws IOException {
    assertThat(analyse("table", table(), AGE.withMdi("mdi")))
        .containsSubsequence(
            "class=\"answer\"",
            "lower with higher age",
            "What needs your attention</h2>",
            "&lt;i&gt;r",
            "Holds beyond motion",
            "Effect with covariate",
            "We analysed 30 features in 149 scans",
            "The weights worked.",
            "By site",
            "<summary>The data: 149 scans analysed, and 1 row left out",
            "<td>sub-7</td>");
    assertThat(figures("table"))
        .contains("ageing_forest.svg", "weights-by-site.svg")
        .noneMatch(name -> name.endsWith(".png"));
  }

  @Test
  void theMethodsSayAndCiteOnlyWhatWasDone() throws IOException {
    assertThat(analyse("default", table(), AGE.withPermutations(0).withMdi("mdi")))
        .contains("HC2 (MacKinnon and White, 1985)", "Freedman D, Lane D (1983)", "Winkler AM")
        .doesNotContain("Holm", "Worsley", "Iglesias", "CR2");
    assertThat(
            analyse(
                "theory",
                table(),
                AGE.withPermutations(0).withMdi("mdi").withPowers(0, 3).withRandomFields(true)))
        .contains("powers 0, 3 of the index", "Holm S (1979)", "those of the fitted model")
        .doesNotContain("Freedman", "HC2", "Winkler");
    assertThat(analyse("families", table(), AGE.withMdi("mdi").withRepeated("family")))
        .contains("Scans with the same family", "75 clusters", "CR2", "Cameron AC")
        .doesNotContain("Freedman", "HC2");
    assertThat(analyse("young", table().where("age < 50"), AGE.withOls(true)))
        .contains("met the condition &quot;age &lt; 50&quot;", "not tested for the bias")
        .doesNotContain("Lutti");
  }

  @Test
  void everyMotionScoreCitesIglesiasWhereverItIsUsed() throws IOException {
    String full = "Iglesias JE, Lerma-Usabiaga G";
    assertThat(analyse("index", table(), AGE.withOls(true).withMdi("motion_score_insula")))
        .contains(full);
    AnalysisOptions covariate =
        AnalysisOptions.design("age + motion_score_insula").withOls(true).withThreads(1);
    assertThat(analyse("covariate", table(), covariate)).contains(full, "No contrast was given");
  }

  @Test
  void theWeightsAreCreditedOnlyWithHelpThatTheyGave() throws IOException {
    assertThat(analyse("ols", table(), AGE.withOls(true).withMdi("mdi")))
        .contains("not weighted, although their noise varies with motion");
    assertThat(analyse("wrong", table(), AGE.withMdi("mdi").withPowers(-2)))
        .contains("The weights did not even out the noise");
    assertThat(analyse("unrelated", table(), AGE.withOls(true).withMdi("other")))
        .contains("Weights are not needed", "could not be tested for the bias");
  }

  @Test
  void eachMaskHasItsOwnReportWithClustersAndFigures() throws IOException {
    StudyFiles masks =
        maps().withMask(folder.resolve("all.nii")).withMask(folder.resolve("top half.nii"));
    String index = analyse("masks", masks, AGE.withMdi("mdi"));
    assertThat(index.split("/report.html\"", -1)).hasSize(3);
    assertThat(report("masks/all"))
        .contains("data:image/png", "Peak p (FWE)", "tested by their size", "There were 99 draws");
    assertThat(figures("masks/all")).contains("ageing_findings.png", "ageing_statistic.png");
  }

  @Test
  void findingsHaveTheirVerdictsColourOverTheUnderlay() throws IOException {
    Volume anatomy = Volume.zeros(Grid.isotropic(20, 18, 16, 1));
    Arrays.fill(anatomy.data(), 100);
    Images.write(folder.resolve("anatomy.nii"), anatomy);
    try (Study study = Study.load(maps(), AGE.withMdi("mdi"), Progress.NONE)) {
      Underlay underlay = Underlay.read(folder.resolve("anatomy.nii"), study);
      AnalysisReport.write(Analysis.run(study, Progress.NONE), folder.resolve("over"), underlay);
    }
    assertThat(report("over")).contains("over anatomy.nii");
    BufferedImage png = ImageIO.read(folder.resolve("over/figures/ageing_findings.png").toFile());
    int panel = png.getWidth() / 6;
    // The effect lies in the lowest slices, and the even underlay is white.
    assertThat(png.getRGB(panel / 2, 200) & 0xffffff)
        .isEqualTo(Verdicts.entry(Verdict.HOLDS).rgb());
    assertThat(png.getRGB(5 * panel + panel / 2, 200) & 0xffffff).isEqualTo(0xffffff);
  }

  @Test
  void anUnderlayThatCannotLieUnderTheDataIsRefused() {
    Path far = folder.resolve("far.nii");
    Images.write(far, Volume.zeros(new Grid(9, 9, 9, Affine.translation(100, 0, 0))));
    try (Study study = Study.load(maps(), AGE.withOls(true), Progress.NONE)) {
      assertThatThrownBy(() -> Underlay.read(far, study))
          .hasMessageContainingAll("far.nii", "not in the space of the maps");
    }
    try (Study study = Study.load(table(), AGE.withOls(true), Progress.NONE)) {
      assertThatThrownBy(() -> Underlay.read(far, study))
          .hasMessageContaining("this study has none");
    }
  }

  @Test
  void aComparisonShowsEveryFamilyAndTheRegions() throws IOException {
    try (Study study = Study.load(maps(), AGE.withMdi("mdi").withMdi("other"), Progress.NONE)) {
      Atlas atlas = Atlas.read(folder.resolve("atlas.nii"));
      ComparisonReport.write(
          Comparison.run(study, atlas, Progress.NONE), folder.resolve("compare"));
    }
    assertThat(report("compare"))
        .contains(
            "exclude worst 30%",
            "Covariates do not even it out", "Best power", "Of the indices, mdi alone");
  }

  @Test
  void aNullCheckStarsTheRatesThatAreTooHigh() throws IOException {
    try (Study study = Study.load(table(), AGE.withMdi("mdi").withPermutations(0), Progress.NONE)) {
      NullCheckReport.write(
          NullCheck.defaults().run(study, Progress.NONE), folder.resolve("null/report.html"));
    }
    assertThat(report("null")).contains("2 against the rest", "★");
  }

  @Test
  void aNullCheckOfMapsShowsTheRatesOfRandomFieldsAndOfResampling() throws IOException {
    try (Study study = Study.load(maps(), AGE.withMdi("mdi"), Progress.NONE)) {
      NullCheckReport.write(
          NullCheck.defaults().withRepeats(20).run(study, Progress.NONE),
          folder.resolve("null/report.html"));
    }
    assertThat(report("null")).contains("<tbody>").doesNotContain("<tbody></tbody>");
  }
}
