package org.motionqi.quiqi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.motionqi.core.Progress;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.quiqi.data.FeatureBlock;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.glm.ScanCovariance;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.inference.Cluster;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;
import org.motionqi.quiqi.study.StudyFiles;

/** Scans 0 to 3 are the whole of site c, odd scans are patients, and patients are thinner. */
class MissingValuesTest {
  private static final int N = 40;
  private static final int FEATURES = 64;

  private final Random random = new Random(1);
  private final double[] motion = random.doubles(N, 0.1, 1).toArray();
  private final List<String> ids = IntStream.range(0, N).mapToObj(i -> "sub-" + i).toList();
  private final Covariates covariates =
      Covariates.of(N)
          .withNumbers("patient", IntStream.range(0, N).mapToDouble(i -> i % 2).toArray())
          .withNumbers("motion", motion)
          .withCategories("pair", IntStream.range(0, N).mapToObj(i -> "p" + i / 2).toList())
          .withCategories(
              "site",
              IntStream.range(0, N).mapToObj(i -> i < 4 ? "c" : i < 20 ? "a" : "b").toList());
  private final AnalysisOptions options =
      AnalysisOptions.design("site + patient")
          .withContrast("d=patient")
          .withContrast("sites=site")
          .withMdi("motion")
          .withThreads(1);
  private final double[][] values = new double[N][FEATURES];

  @TempDir Path folder;

  MissingValuesTest() {
    for (int i = 0; i < N; i++) {
      for (int j = 0; j < FEATURES; j++) {
        values[i][j] = 9 - 2 * (i % 2) - motion[i] + (0.2 + motion[i]) * random.nextGaussian();
      }
    }
  }

  private void remove(int feature, int... scans) {
    Arrays.stream(scans).forEach(i -> values[i][feature] = Double.NaN);
  }

  private AnalysisResult analyse(AnalysisOptions chosen, int[] scans, int features) {
    List<String> names = IntStream.range(0, FEATURES).mapToObj(j -> "f" + j).toList();
    FeatureData data =
        FeatureData.ofColumns(names, values)
            .selectScans(scans)
            .selectFeatures(IntStream.range(0, features).toArray());
    List<String> own = Arrays.stream(scans).mapToObj(ids::get).toList();
    return Analysis.run(Study.of(own, covariates.selectScans(scans), data, chosen), Progress.NONE)
        .get(0);
  }

  private AnalysisResult analyse(AnalysisOptions chosen) {
    return analyse(chosen, IntStream.range(0, N).toArray(), FEATURES);
  }

  @Test
  void theFOfAFeatureWithAGapIsModeratedAsTheOthersAre() {
    remove(0, 30);
    ContrastResult sites = analyse(options).contrasts().get(1);
    assertThat(sites.featureDf()[0] / sites.df()).isBetween(0.95, 1.05);
    assertThat(sites.df()).isGreaterThan(15);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFeatureIsTestedOnTheScansThatHaveIt(boolean repeated) {
    remove(0, 5, 7, 9, 11, 30);
    remove(1, 0, 1, 2, 3);
    AnalysisResult result = analyse(repeated ? options.withRepeated("pair") : options);
    ContrastResult found = result.contrasts().get(0);
    assertThat(found.scans()).startsWith(35, 36, 40);
    for (int j = 0; j < 2; j++) {
      int feature = j;
      int[] scans = IntStream.range(0, N).filter(i -> !Double.isNaN(values[i][feature])).toArray();
      Design design = Design.of(options.formula(), covariates.selectScans(scans));
      Persons persons = new Persons(IntStream.range(0, N).map(i -> i / 2).toArray());
      WhitenedModel model =
          WhitenedModel.studentised(
              design,
              new ScanCovariance(
                  Arrays.stream(scans).mapToDouble(i -> result.noise().variance()[i]).toArray(),
                  repeated ? persons.selectScans(scans) : null,
                  result.noise().personVariance()));
      ContrastTest test = model.test(Contrast.parse("d=patient", design));
      double[][] y =
          Arrays.stream(scans)
              .mapToObj(i -> new double[] {values[i][feature]})
              .toArray(double[][]::new);
      double[] t = new double[1];
      test.statistic(model.fit(new FeatureBlock(0, 1, y)), t);
      assertThat(found.statistic()[j]).isCloseTo(t[0], within(1e-9));
      assertThat(found.featureDf()[j]).isCloseTo(test.df(), within(1e-6));
      assertThat(found.p()[j] / test.p(t[0])).isCloseTo(1, within(1e-6));
    }
  }

  @Test
  void aContrastThatNeedsTheMissingScansHasNoEvidence() {
    remove(1, 0, 1, 2, 3);
    remove(2, 0, 1, 2);
    ContrastResult sites = analyse(options).contrasts().get(1);
    assertThat(sites.statistic()[1]).isZero();
    assertThat(sites.p()[1]).isEqualTo(1);
    assertThat(sites.p()[2]).as("one scan is left of the site").isEqualTo(1);
    assertThat(sites.effects()[0][1]).isNaN();
    assertThat(sites.statistic()[0]).isPositive();
  }

  @Test
  void theTestBeyondMotionAndThatOfOlsUseThoseScansToo() {
    remove(0, 5, 7, 9, 11, 30);
    AnalysisOptions exact = options.withMdiReliability(1).withVariance("motion");
    AnalysisResult all = analyse(exact);
    int[] scans = IntStream.range(0, N).filter(i -> !Double.isNaN(values[i][0])).toArray();
    AnalysisResult some = analyse(exact, scans, FEATURES);
    assertThat(all.olsStatistics().get(0)[0])
        .isCloseTo(some.olsStatistics().get(0)[0], within(1e-9));
    // The ranks of the index are those among all scans, so the two models differ a little.
    assertThat(all.beyondMotion().get(0).result().statistic()[0])
        .isCloseTo(some.beyondMotion().get(0).result().statistic()[0], within(0.1));
    assertThat(all.beyondMotion().get(0).result().featureDf()[0])
        .isEqualTo(some.beyondMotion().get(0).result().featureDf()[0]);
  }

  @Test
  void gapsDoNotMakeAScanSeemStill() {
    for (int j = FEATURES / 2; j < FEATURES; j++) {
      remove(j, IntStream.range(0, N).filter(i -> motion[i] > 0.85).toArray());
    }
    AnalysisResult whole = analyse(options);
    AnalysisResult complete = analyse(options, IntStream.range(0, N).toArray(), FEATURES / 2);
    assertThat(whole.features().data().featureCount()).isEqualTo(FEATURES);
    assertThat(whole.noise().variance()).containsExactly(complete.noise().variance(), within(1e-9));
    assertThat(whole.ols().scanVariance())
        .containsExactly(complete.ols().scanVariance(), within(1e-9));
  }

  @Test
  void aClustersPeakShowsItsOwnStatistic() {
    IntStream.range(0, FEATURES).forEach(j -> remove(j, j % 36 + 4, (j + 7) % 36 + 4));
    float[][] maps = new float[N][FEATURES];
    for (int i = 0; i < N; i++) {
      for (int j = 0; j < FEATURES; j++) {
        maps[i][j] = (float) values[i][j];
      }
    }
    Mask mask = Mask.empty(Grid.isotropic(4, 4, 4, 2));
    Arrays.fill(mask.data(), true);
    Study study =
        Study.of(ids, covariates, FeatureData.ofVoxels(mask, maps), options.withPermutations(100));
    ContrastResult result = Analysis.run(study, Progress.NONE).get(0).contrasts().get(0);
    Cluster cluster = result.inference().orElseThrow().opposite().orElseThrow().clusters().get(0);
    assertThat(cluster.peakStatistic()).isEqualTo(result.statistic()[cluster.peakFeature()]);
    assertThat(cluster.peakUncorrectedP()).isEqualTo(result.p()[cluster.peakFeature()] / 2);
  }

  @Test
  void whatTooFewHaveOrIsConstantIsLeftOut() {
    remove(0, IntStream.range(0, 10).toArray());
    remove(1, IntStream.range(0, 11).toArray());
    Arrays.stream(values).forEach(row -> row[2] = 0.1);
    remove(2, 8);
    assertThat(analyse(options).features().data().columnNames()).startsWith("f0", "f3");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 17})
  void aHalfEmptyMapIsNamedAndCostsNoVoxelInWhicheverRow(int row) throws IOException {
    Arrays.fill(values[row], 0, FEATURES / 2, 0);
    IntStream.range(20, N).forEach(i -> Arrays.fill(values[i], FEATURES - 5, FEATURES, Double.NaN));
    Grid grid = Grid.isotropic(4, 4, 4, 8);
    List<String> lines = new ArrayList<>(List.of("participant_id,patient,map"));
    for (int i = 0; i < N; i++) {
      float[] map = new float[FEATURES];
      for (int j = 0; j < FEATURES; j++) {
        map[j] = (float) values[i][j];
      }
      Images.write(folder.resolve("m" + i + ".nii"), new Volume(grid, map));
      lines.add(ids.get(i) + "," + i % 2 + ",m" + i + ".nii");
    }
    StudyFiles files =
        StudyFiles.table(Files.write(folder.resolve("t.csv"), lines)).withImages("map");
    try (Study study =
        Study.load(files, AnalysisOptions.design("patient").withOls(true), Progress.NONE)) {
      assertThat(study.featureSets().get(0).data().scanCounts())
          .hasSize(59)
          .startsWith(N - 1)
          .endsWith(N);
      assertThat(study.warnings())
          .anyMatch(w -> w.contains("m" + row + ".nii: 32 of 59 voxels are 0 or missing"))
          .anyMatch(w -> w.contains("Left out 5 voxels"));
      assertThat(study.notes()).doesNotHaveDuplicates();
    }
    Images.write(folder.resolve("m" + row + ".nii"), new Volume(grid, new float[FEATURES]));
    assertThatThrownBy(
            () -> Study.load(files, AnalysisOptions.design("1").withOls(true), Progress.NONE))
        .hasMessageContaining("m" + row + ".nii: has only zeros");
  }
}
