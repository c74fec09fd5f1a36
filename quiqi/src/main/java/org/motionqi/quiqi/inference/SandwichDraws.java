package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.motionqi.quiqi.glm.ClusterSandwich;
import org.motionqi.quiqi.glm.ContrastTest;
import org.motionqi.quiqi.glm.Rescaling;
import org.motionqi.quiqi.glm.WhitenedModel;

/**
 * Draws with the studentised statistic: the sandwich t or F of the model whose only columns are the
 * tested directions. It chooses the quickest of three ways to that sandwich, which {@code
 * docs/methods/resampling.md} compares.
 */
final class SandwichDraws {
  private static final int MOST_EXPANDED_RANK = 5;
  private static final int LEAST_STRATA_RANK = 4;

  /** A multiplication in Java costs about this many in OpenBLAS. */
  private static final int JAVA_COST = 4;

  private final WhitenedModel model;
  private final ContrastTest test;
  private final Shuffles shuffles;
  private final double[][] tested;
  private final ClusterSandwich sandwich;
  private final double[][] adjusted;
  private final int rank;

  SandwichDraws(WhitenedModel model, ContrastTest test, Shuffles shuffles) {
    this.model = model;
    this.test = test;
    this.shuffles = shuffles;
    tested = test.testedBasis();
    sandwich = sandwichOf(tested);
    adjusted = Arrays.stream(tested).map(sandwich::adjust).toArray(double[][]::new);
    rank = tested.length;
  }

  Draws quickest() {
    Optional<Strata> strata =
        rank < LEAST_STRATA_RANK
            ? Optional.empty()
            : Strata.find(tested, model.design().factors(), sandwich.persons());
    return strata.map(this::stratified).orElseGet(this::dense);
  }

  /** Draws that work out the whole of Σ. */
  Draws dense() {
    SandwichStatistic.Form form = form(sandwich.wishartDf(adjusted));
    double[] cubes = DenseStatistic.cubes(tested);
    if (rank > MOST_EXPANDED_RANK) {
      return draws(
          form,
          tested,
          rank,
          JAVA_COST * rank * (rank + 5) / 2.0,
          () ->
              new DenseStatistic(
                  form, cubes, new DirectSandwich(tested, adjusted, sandwich.persons(), shuffles)));
    }
    var expanded = new ExpandedSandwich(tested, sandwich, shuffles);
    double[][] directions = expanded.directions();
    return draws(
        form,
        directions,
        expanded.linear(),
        directions.length,
        () -> new DenseStatistic(form, cubes, expanded.covariance()));
  }

  private Draws stratified(Strata strata) {
    SandwichStatistic.Form form = form(strata.wishartDf(sandwich.persons()));
    ClusterSandwich ofLevels = sandwichOf(strata.levels());
    List<ExpandedSandwich> shared =
        Arrays.stream(strata.shared())
            .map(direction -> new double[][] {direction})
            .map(alone -> new ExpandedSandwich(alone, sandwichOf(alone), shuffles))
            .toList();
    // The first direction of each in turn, then the second, and so on.
    List<double[][]> own = shared.stream().map(ExpandedSandwich::directions).toList();
    double[][] directions =
        IntStream.range(0, own.stream().mapToInt(each -> each.length).sum())
            .mapToObj(k -> own.get(k % own.size())[k / own.size()])
            .toArray(double[][]::new);
    return draws(
        form,
        directions,
        shared.stream().mapToInt(ExpandedSandwich::linear).sum(),
        JAVA_COST * 3 + directions.length,
        () -> new StrataStatistic(form, strata, ofLevels, shared, shuffles));
  }

  /** For a sandwich that has some degrees of freedom before it borrows from the model. */
  private SandwichStatistic.Form form(double own) {
    double gained = Math.min(shuffles.scans() - 1, own * test.moderation().gainOfDraws());
    return new SandwichStatistic.Form(
        rank,
        Math.max(Math.max(own, gained), test.df() + rank - 1),
        test.moderation(),
        !shuffles.flips());
  }

  private ClusterSandwich sandwichOf(double[][] columns) {
    return new ClusterSandwich(model.covariance(), columns);
  }

  private Draws draws(
      SandwichStatistic.Form form,
      double[][] directions,
      int linear,
      double work,
      Supplier<DrawStatistic> statistics) {
    double df = form.eta() - rank + 1;
    return new Draws(
        rank,
        linear,
        directions.length - linear,
        work,
        df,
        draw -> shuffles.move(draw, directions, linear),
        statistics,
        Rescaling.of(rank, df, test.df()),
        Rescaling.of(rank, test.df(), df));
  }
}
