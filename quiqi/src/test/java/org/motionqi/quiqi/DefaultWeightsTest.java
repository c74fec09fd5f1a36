package org.motionqi.quiqi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.motionqi.core.Progress;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.design.Orthonormal;
import org.motionqi.quiqi.glm.ClusterSandwich;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.glm.ScanCovariance;
import org.motionqi.quiqi.glm.WhitenedModel;
import org.motionqi.quiqi.noise.NoiseFit;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;

/** 120 people at three sites, in order of their index. */
class DefaultWeightsTest {
  private static final int PEOPLE = 120;
  private static final int FEATURES = 50;
  private static final AnalysisOptions OPTIONS =
      AnalysisOptions.design("site + patient")
          .withContrast("patient")
          .withMdi("index")
          .withRandomFields(true)
          .withThreads(1);
  private static final IntToDoubleFunction BY_INDEX_AND_SITE =
      i -> (1 + Math.pow(i / 60.0, 2)) * (i % 3 == 0 ? 3 : 1);

  @Test
  void theWeightsFollowTheIndexAndASiteThatDiffersButNoGroupThatDoesNot() {
    AnalysisResult result = analyse(OPTIONS, rows(BY_INDEX_AND_SITE));
    assertThat(result.noise().groups()).containsExactly("site");
    assertThat(result.noise().converged()).isTrue();
    double mean = IntStream.range(0, PEOPLE).mapToDouble(BY_INDEX_AND_SITE).average().orElseThrow();
    for (int i = 0; i < PEOPLE; i++) {
      assertThat(result.noise().variance()[i] * mean)
          .isCloseTo(BY_INDEX_AND_SITE.applyAsDouble(i), withinPercentage(20));
    }
    assertThat(result.wls().homoscedastic()).isTrue();
  }

  @Test
  void aSmallStudysCurveIsNotFlattenedByTheScalingOfItsFeatures() {
    Random random = new Random(4);
    double[] index = IntStream.range(0, 20).mapToDouble(i -> i / 19.0).toArray();
    double[][] rows =
        Arrays.stream(index)
            .mapToObj(
                m ->
                    DoubleStream.generate(
                            () -> Math.sqrt(1 + 15 * m * m * m) * random.nextGaussian())
                        .limit(5000)
                        .toArray())
            .toArray(double[][]::new);
    Study study =
        Study.of(
            IntStream.range(0, 20).mapToObj(i -> "sub-" + i).toList(),
            Covariates.of(20).withNumbers("index", index),
            FeatureData.ofColumns(IntStream.range(0, 5000).mapToObj(j -> "f" + j).toList(), rows),
            AnalysisOptions.design("1").withMdi("index"));
    double[] variance = Analysis.run(study, Progress.NONE).get(0).noise().variance();
    assertThat(variance[19] / variance[0]).isBetween(14.0, 17.0);
  }

  @Test
  void theCurveNeverFalls() {
    double[] variance = analyse(OPTIONS, rows(i -> 2 + Math.sin(i / 25.0))).noise().variance();
    assertThat(variance).isSorted();
  }

  @Test
  void theChecksSeeASiteThatTheIndexDoesNot() {
    AnalysisResult result = analyse(OPTIONS.withPowers(0, 2), rows(i -> i % 3 == 0 ? 2 : 1));
    assertThat(result.wls().globallyHomoscedastic()).isTrue();
    assertThat(result.wls().homoscedastic()).isFalse();
    assertThat(result.warnings())
        .anyMatch(w -> w.contains("differ in spread by site") && w.contains("in s0"));
  }

  @Test
  void unitsAndANearlyConstantFeatureChangeNeitherWeightsNorChecks() {
    double[][] rows = rows(BY_INDEX_AND_SITE);
    AnalysisResult clean = analyse(OPTIONS, rows);
    for (int i = 0; i < PEOPLE; i++) {
      rows[i][0] *= 1e5;
      rows[i][1] *= 2;
      rows[i] = Arrays.copyOf(rows[i], FEATURES + 1);
    }
    rows[1][FEATURES] = 7;
    AnalysisResult odd = analyse(OPTIONS, rows);
    assertThat(odd.noise().variance()).containsExactly(clean.noise().variance(), within(1e-8));
    assertThat(odd.ols().globalR2()).isCloseTo(clean.ols().globalR2(), within(1e-8));
    assertThat(analyse(OPTIONS.withOls(true), rows).ols().globalR2())
        .isCloseTo(clean.ols().globalR2(), within(1e-8));
  }

  @Test
  void aSmallGroupThatIsWideInSomeFeaturesOrSkewedKeepsItsPValues() {
    Random random = new Random(2);
    double[][] rows = new double[PEOPLE][6000];
    for (int i = 0; i < PEOPLE; i++) {
      for (int j = 0; j < 6000; j++) {
        double z = random.nextGaussian();
        rows[i][j] = j < 2000 ? z * (isPatient(i) ? 2.5 : 1) : j < 4000 ? Math.exp(0.7 * z) : z;
      }
    }
    double[] p = analyse(OPTIONS, rows).contrasts().get(0).p();
    assertThat(Arrays.stream(p, 0, 2000).filter(v -> v < 0.05).count()).isBetween(70L, 130L);
    assertThat(Arrays.stream(p, 2000, 4000).filter(v -> v < 0.005).count()).isLessThan(15);
    double[] classical = analyse(OPTIONS.withOls(true), rows).contrasts().get(0).p();
    assertThat(Arrays.stream(classical, 0, 2000).filter(v -> v < 0.05).count()).isGreaterThan(400);
  }

  @Test
  void aSmallGroupOfSkewedPeopleKeepsItsPValuesWithRepeatsToo() {
    Random random = new Random(5);
    double[][] rows = new double[2 * PEOPLE][3000];
    for (int i = 0; i < rows.length; i += 2) {
      for (int j = 0; j < 3000; j++) {
        double own = Math.exp(0.7 * random.nextGaussian());
        rows[i][j] = own + 0.2 * random.nextGaussian();
        rows[i + 1][j] = own + 0.2 * random.nextGaussian();
      }
    }
    Study study =
        Study.of(
            IntStream.range(0, rows.length)
                .mapToObj(i -> "sub-" + i / 2 + "_ses-" + i % 2)
                .toList(),
            Covariates.of(rows.length)
                .withNumbers(
                    "patient",
                    IntStream.range(0, rows.length)
                        .mapToDouble(i -> isPatient(i / 2) ? 1 : 0)
                        .toArray())
                .withNumbers("index", random.doubles(rows.length).toArray()),
            FeatureData.ofColumns(IntStream.range(0, 3000).mapToObj(j -> "f" + j).toList(), rows),
            AnalysisOptions.design("patient")
                .withContrast("patient")
                .withMdi("index")
                .withRandomFields(true));
    double[] p = Analysis.run(study, Progress.NONE).get(0).contrasts().get(0).p();
    assertThat(Arrays.stream(p).filter(v -> v < 0.005).count()).isLessThan(22);
  }

  @Test
  void anFBorrowsFromFeaturesThatAreAlikeAndLittleFromThoseThatDiffer() {
    AnalysisOptions options =
        AnalysisOptions.design("patient + index").withContrast("patient, index").withMdi("index");
    double[][] rows = rows(i -> 1);
    double alone = analyse(options, copiesOfTheFirst(rows, 1)).contrasts().get(0).df();
    assertThat(analyse(options, rows).contrasts().get(0).df()).isGreaterThan(2 * alone);
    assertThat(analyse(options, copiesOfTheFirst(rows, FEATURES)).contrasts().get(0).df())
        .as("copies of one feature")
        .isCloseTo(alone, withinPercentage(1));
    for (int i = 4; i < PEOPLE; i += 10) {
      for (int j = 0; j < FEATURES / 3; j++) {
        rows[i][j] *= 4;
      }
    }
    assertThat(analyse(options, rows).contrasts().get(0).df()).isLessThan(1.5 * alone);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aSiteOfThreePeopleGivesNoFalseFAmongManyFeatures(int scans) {
    Random random = new Random(6);
    double[][] rows = new double[scans * PEOPLE][10_000];
    for (double[] row : rows) {
      Arrays.setAll(row, j -> random.nextGaussian());
    }
    Study study =
        Study.of(
            IntStream.range(0, rows.length)
                .mapToObj(i -> "sub-" + i / scans + "_ses-" + i % scans)
                .toList(),
            Covariates.of(rows.length)
                .withCategories(
                    "site",
                    IntStream.range(0, rows.length)
                        .map(i -> i / scans)
                        .mapToObj(i -> "s" + (i < 3 ? 9 : i % 9))
                        .toList())
                .withNumbers("index", random.doubles(rows.length).toArray()),
            FeatureData.ofColumns(IntStream.range(0, 10_000).mapToObj(j -> "f" + j).toList(), rows),
            AnalysisOptions.design("site")
                .withContrast("site")
                .withMdi("index")
                .withRandomFields(true));
    double[] p = Analysis.run(study, Progress.NONE).get(0).contrasts().get(0).p();
    assertThat(Arrays.stream(p).filter(v -> v < 1e-4).count()).isLessThan(4);
    assertThat(Arrays.stream(p).filter(v -> v < 0.05).count()).isBetween(200L, 600L);
  }

  private static double[][] copiesOfTheFirst(double[][] rows, int count) {
    return Arrays.stream(rows)
        .map(row -> DoubleStream.generate(() -> row[0]).limit(count).toArray())
        .toArray(double[][]::new);
  }

  @Test
  void theSandwichOfManyRowsIsTheSameByEitherSum() {
    int[] own = IntStream.range(0, PEOPLE).toArray();
    Design design = study(OPTIONS, rows(i -> 1)).design();
    double[][] basis = WhitenedModel.ols(design).basis();
    Random random = new Random(3);
    double[][] wide =
        Orthonormal.of(
                Stream.concat(
                        Arrays.stream(basis),
                        Stream.generate(() -> random.doubles(PEOPLE).toArray()).limit(8))
                    .toArray(double[][]::new))
            .q();
    double[] ones = NoiseFit.ols(PEOPLE).variance();
    var single = new ClusterSandwich(new ScanCovariance(ones, new Persons(own), 0), wide);
    // A further scan that nothing rests on makes two people one, and so takes the general sum.
    double[][] padded =
        Arrays.stream(wide).map(u -> Arrays.copyOf(u, PEOPLE + 1)).toArray(double[][]::new);
    var paired =
        new ClusterSandwich(
            new ScanCovariance(
                NoiseFit.ols(PEOPLE + 1).variance(),
                new Persons(Arrays.copyOf(own, PEOPLE + 1)),
                0),
            padded);
    assertThat(single.wishartDf(Arrays.stream(wide).map(single::adjust).toArray(double[][]::new)))
        .isCloseTo(
            paired.wishartDf(Arrays.stream(padded).map(paired::adjust).toArray(double[][]::new)),
            withinPercentage(1e-6));
  }

  @Test
  void aGroupOfOneFallsBackOnTheClassicalTestAndSaysSo() {
    AnalysisResult result =
        analyse(
            AnalysisOptions.design("single").withContrast("single").withMdi("index"), rows(i -> 1));
    assertThat(result.contrasts().get(0).studentised()).isFalse();
    assertThat(result.contrasts().get(0).df()).isEqualTo(PEOPLE - 2);
    assertThat(result.warnings()).anyMatch(warning -> warning.contains("group of one scan"));
  }

  private static boolean isPatient(int i) {
    return i % 10 == 4;
  }

  private static double[][] rows(IntToDoubleFunction variance) {
    Random random = new Random(1);
    double[][] rows = new double[PEOPLE][FEATURES];
    for (int i = 0; i < PEOPLE; i++) {
      double sd = Math.sqrt(variance.applyAsDouble(i));
      Arrays.setAll(rows[i], j -> sd * random.nextGaussian());
    }
    return rows;
  }

  private static AnalysisResult analyse(AnalysisOptions options, double[][] rows) {
    return Analysis.run(study(options, rows), Progress.NONE).get(0);
  }

  private static Study study(AnalysisOptions options, double[][] rows) {
    return Study.of(
        IntStream.range(0, PEOPLE).mapToObj(i -> "sub-" + i).toList(),
        Covariates.of(PEOPLE)
            .withCategories("site", IntStream.range(0, PEOPLE).mapToObj(i -> "s" + i % 3).toList())
            .withNumbers("patient", column(i -> isPatient(i) ? 1 : 0))
            .withNumbers("single", column(i -> i == 7 ? 1 : 0))
            .withNumbers("index", column(i -> 100 + i / 100.0)),
        FeatureData.ofColumns(
            IntStream.range(0, rows[0].length).mapToObj(j -> "f" + j).toList(), rows),
        options);
  }

  private static double[] column(IntToDoubleFunction value) {
    return IntStream.range(0, PEOPLE).mapToDouble(value).toArray();
  }
}
