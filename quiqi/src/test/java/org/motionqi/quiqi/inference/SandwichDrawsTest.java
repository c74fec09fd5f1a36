package org.motionqi.quiqi.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.design.Formula;
import org.motionqi.quiqi.design.Orthonormal;
import org.motionqi.quiqi.glm.ClusterSandwich;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.Persons;
import org.motionqi.quiqi.glm.ScanCovariance;
import org.motionqi.quiqi.glm.SkewGuard;
import org.motionqi.quiqi.glm.Wald;
import org.motionqi.quiqi.glm.WhitenedModel;

class SandwichDrawsTest {
  private static final int SCANS = 123;
  private static final int FEATURES = 100;
  private static final int DRAWS = 8;

  private final Random random = new Random(1);
  private final double[][] rows =
      IntStream.range(0, SCANS)
          .mapToObj(i -> random.doubles(FEATURES).map(u -> -Math.log(u)).toArray())
          .toArray(double[][]::new);
  private final FeatureData data =
      FeatureData.ofColumns(IntStream.range(0, FEATURES).mapToObj(j -> "y" + j).toList(), rows);

  /** Age differs by site. With repeats, the sixth person changes site. */
  private WhitenedModel model(String formula, boolean repeated) {
    IntUnaryOperator site = i -> i == 13 ? 0 : i / 5 % 9;
    double[] age = new double[SCANS];
    Arrays.setAll(age, i -> site.applyAsInt(i) + 8 * random.nextDouble());
    Covariates covariates =
        Covariates.of(SCANS)
            .withNumbers("dose", random.doubles(SCANS).map(u -> u * u * u).toArray())
            .withNumbers("age", age)
            .withCategories("ward", levels(i -> i % 7 / 3))
            .withCategories("visit", levels(i -> i % 7))
            .withCategories("site", levels(site));
    Persons persons = new Persons(IntStream.range(0, SCANS).map(i -> i * 2 / 5).toArray());
    return WhitenedModel.studentised(
        Design.of(Formula.parse(formula), covariates),
        new ScanCovariance(
            random.doubles(SCANS, 0.5, 3).toArray(), repeated ? persons : null, 0.8));
  }

  private ContrastTest test(WhitenedModel model, String tested) {
    return model.test(Contrast.parse("c=" + tested, model.design())).moderated(data);
  }

  @ParameterizedTest
  @CsvSource({
    "dose, true",
    "ward, true",
    "dose, false",
    "ward, false",
    "site, false",
    "site, true"
  })
  void eachDrawIsTheSandwichTestOfRearrangedResiduals(String term, boolean repeated) {
    WhitenedModel model = model("dose + ward + site", repeated);
    ContrastTest test = test(model, term);
    assertThat(test.moderation().share() > 0).isEqualTo(!repeated && !term.equals("dose"));
    double[][] tested = test.testedBasis();
    var sandwich = new ClusterSandwich(model.covariance(), tested);
    assertDraws(
        model, test, SandwichDraws::dense, tested, tested, y -> covariance(tested, sandwich, y));
  }

  @ParameterizedTest
  @CsvSource({"site, false", "site, true", "dose:site, false"})
  void theDrawsOfManyLevelsHaveADiagonalSandwich(String term, boolean repeated) {
    WhitenedModel model = model("age + dose * site", repeated);
    ContrastTest test = test(model, term);
    Strata strata = strata(model, test).orElseThrow();
    assertThat(strata.shared().length > 0).isEqualTo(term.equals("site"));
    double[][] both =
        Stream.of(strata.levels(), strata.shared())
            .flatMap(Arrays::stream)
            .toArray(double[][]::new);
    double[][] tested =
        Orthonormal.of(
                Arrays.stream(test.testedBasis())
                    .map(Orthonormal.of(both)::fitted)
                    .toArray(double[][]::new))
            .q();
    var sandwiches =
        Arrays.stream(both)
            .map(b -> new ClusterSandwich(model.covariance(), new double[][] {b}))
            .toList();
    assertDraws(
        model,
        test,
        SandwichDraws::quickest,
        tested,
        strata.levels(),
        y -> {
          double[][] sigma = new double[tested.length][tested.length];
          for (int k = 0; k < both.length; k++) {
            double variance = covariance(new double[][] {both[k]}, sandwiches.get(k), y)[0][0];
            double[] along = Orthonormal.of(tested).coordinates(both[k]);
            for (int s = 0; s < tested.length; s++) {
              Orthonormal.addMultiple(sigma[s], variance * along[s], along);
            }
          }
          return sigma;
        });
  }

  @Test
  void aCategoryThatChangesWithinPeopleHasNoStrata() {
    WhitenedModel model = model("visit", true);
    assertThat(strata(model, test(model, "visit"))).isEmpty();
  }

  private static Optional<Strata> strata(WhitenedModel model, ContrastTest test) {
    return Strata.find(
        test.testedBasis(), model.design().factors(), model.sandwich().orElseThrow().persons());
  }

  /**
   * Compares each draw's peak with the Wald form by its definition, in double precision.
   *
   * @param skewed span the part of the effect whose skew is guarded against
   */
  private void assertDraws(
      WhitenedModel model,
      ContrastTest test,
      Function<SandwichDraws, Draws> way,
      double[][] tested,
      double[][] skewed,
      Function<double[], double[][]> sandwich) {
    Shuffles shuffles = Shuffles.of(model, test, 1);
    Draws draws = way.apply(new SandwichDraws(model, test, shuffles));
    Extremes extremes = new Extremes(draws, DRAWS, data.space(), false, false);
    new NullMaps(data, model.covariance(), test.nuisanceBasis(), InferenceOptions.defaults())
        .add(extremes, DRAWS, Double.POSITIVE_INFINITY, "");

    Orthonormal nuisance = Orthonormal.of(test.nuisanceBasis());
    Orthonormal effect = Orthonormal.of(tested);
    Orthonormal guarded = Orthonormal.of(skewed);
    for (int draw = 0; draw < DRAWS; draw++) {
      Shuffles.Shuffle shuffle = shuffles.get(draw);
      double highest = 0;
      for (int j = 0; j < FEATURES; j++) {
        int feature = j;
        double[] y =
            model.covariance().whiten(Arrays.stream(rows).mapToDouble(r -> r[feature]).toArray());
        double[] fitted = nuisance.fitted(y);
        double[] moved = new double[SCANS];
        for (int i = 0; i < SCANS; i++) {
          moved[shuffle.rows()[i]] = shuffle.signs()[i] * (y[i] - fitted[i]);
        }
        double cubes = shuffles.flips() ? 0 : moment(guarded.fitted(effect.fitted(moved)), 3);
        highest =
            Math.max(
                highest,
                wald(effect.coordinates(moved), sandwich.apply(moved), test, cubes, moved));
      }
      double eta = draws.df() + draws.rank() - 1;
      // The floor under the variances of strata shows in the fourth digit.
      double percent = skewed == tested ? 0.01 : 0.1;
      assertThat((double) Math.max(extremes.peak(0, draw), extremes.peak(1, draw)))
          .isCloseTo(highest / (highest + eta), withinPercentage(percent));
    }
  }

  private static List<String> levels(IntUnaryOperator level) {
    return IntStream.range(0, SCANS).map(level).mapToObj(k -> "l" + k).toList();
  }

  private static double[][] covariance(double[][] tested, ClusterSandwich sandwich, double[] y) {
    double[] effect = Orthonormal.of(tested).fitted(y);
    double[][] rest = new double[SCANS][];
    Arrays.setAll(rest, i -> new double[] {y[i] - effect[i]});
    double[][] adjusted = Arrays.stream(tested).map(sandwich::adjust).toArray(double[][]::new);
    return Arrays.stream(sandwich.covariance(adjusted, rest, 1))
        .map(row -> Arrays.stream(row).mapToDouble(entry -> entry[0]).toArray())
        .toArray(double[][]::new);
  }

  private static double wald(
      double[] z, double[][] sigma, ContrastTest test, double cubes, double[] y) {
    double borrowed = test.moderation().share();
    double squares = moment(z, 2);
    double pooled = (moment(y, 2) - squares) / (SCANS - z.length);
    Wald wald = new Wald(z.length);
    for (int s = 0; s < z.length; s++) {
      wald.setEstimate(s, z[s]);
      for (int t = 0; t <= s; t++) {
        wald.setCovariance(s, t, (1 - borrowed) * sigma[s][t] + (s == t ? borrowed * pooled : 0));
      }
    }
    double lean = cubes / squares * moment(y, 3) / moment(y, 2);
    return squares
        / SkewGuard.variance(
            Math.max(
                test.moderation().scale() * squares / wald.form(),
                test.moderation().floor() * pooled),
            pooled,
            lean);
  }

  private static double moment(double[] values, int power) {
    return Arrays.stream(values).map(value -> Math.pow(value, power)).sum();
  }
}
