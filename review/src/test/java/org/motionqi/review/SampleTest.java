package org.motionqi.review;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.motionqi.infer.evaluate.Estimate;
import org.motionqi.infer.evaluate.RatedSample;
import org.motionqi.infer.evaluate.Roc;

class SampleTest {
  /** The manual's figures are from {@code -Dreview.samples=1000}. */
  private static final int SAMPLES = Integer.getInteger("review.samples", 60);

  private static ScoredScan scan(int number, double score, String site) {
    String id = Integer.toString(number);
    return new ScoredScan(number, id, id, Path.of(id), 1, score, null, null, site, "", "", "", "");
  }

  /** Nearly all scores are low, and most scans are from one site. */
  private static List<ScoredScan> skewed(int size) {
    Random random = new Random(1);
    return IntStream.range(0, size)
        .mapToObj(
            i ->
                scan(
                    i,
                    i % 100 == 0 ? random.nextDouble() : 0.1 * random.nextDouble(),
                    i < 100 ? "small " + i % 10 : "large"))
        .toList();
  }

  @Test
  void reachesTheThinTailAndEverySmallSite() {
    List<ScoredScan> archive = skewed(5000);
    for (long seed = 0; seed < 10; seed++) {
      List<ScoredScan> drawn =
          Sample.draw(archive, 60, seed, "").weights().keySet().stream()
              .map(id -> archive.get(Integer.parseInt(id)))
              .toList();
      assertThat(drawn).hasSize(60);
      assertThat(drawn.stream().map(ScoredScan::site).distinct()).hasSize(11);
      assertThat(drawn.stream().filter(scan -> scan.score() > 0.2).count()).isBetween(12L, 30L);
    }
  }

  @Test
  void aScanIsDrawnAsOftenAsItsWeightSays() {
    List<ScoredScan> archive = skewed(150);
    Map<String, Double> sums = new HashMap<>();
    for (long seed = 0; seed < 2000; seed++) {
      Sample.draw(archive, 60, seed, "")
          .weights()
          .forEach((id, w) -> sums.merge(id, w, Double::sum));
    }
    assertThat(sums).hasSize(150);
    assertThat(sums.values()).allSatisfy(sum -> assertThat(sum / 2000).isCloseTo(1, within(0.15)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 59, 60, 61})
  void smallArchivesOfEqualScoresGiveWhatTheyHave(int size) {
    List<ScoredScan> archive = IntStream.range(0, size).mapToObj(i -> scan(i, 0.3, "")).toList();
    Sample sample = Sample.draw(archive, 60, 1, "");
    assertThat(sample.weights()).hasSize(Math.min(size, 60));
    assertThat(sample.weights().values())
        .allSatisfy(w -> assertThat(w).isCloseTo(Math.max(1, size / 60.0), within(1e-9)));
  }

  @Test
  void repeatsComeWellAfterTheirFirstTurnAndRatersHaveOrdersOfTheirOwn() {
    Sample sample = Sample.draw(skewed(500), 60, 1, "");
    List<String> previous = List.of();
    for (String name : List.of("a", "b", "c", "d")) {
      List<Rater.Turn> turns = Rater.of(name, sample).turns();
      List<String> ids = turns.stream().map(Rater.Turn::scanId).toList();
      assertThat(ids).hasSize(70).containsAll(sample.weights().keySet()).isNotEqualTo(previous);
      for (int t = 0; t < ids.size(); t++) {
        int gap = t - ids.indexOf(ids.get(t));
        assertThat(turns.get(t).repeat() ? gap > 10 : gap == 0).isTrue();
      }
      previous = ids;
    }
  }

  /**
   * Archives of 1,000 in which a scan fails if its motion is above a cut, and the score is noisy.
   */
  @ParameterizedTest
  @CsvSource({"1.64, 0.4", "0.84, 0.4", "1.64, 1.0", "0.84, 1.0", "0.84, 3.0"})
  void estimatesHoldForTheArchive(double cut, double noise) {
    Random random = new Random(7);
    double[] sums = new double[8];
    int usable = 0;
    for (int seed = 0; seed < SAMPLES; seed++) {
      List<ScoredScan> archive = new ArrayList<>();
      boolean[] failed = new boolean[1000];
      for (int i = 0; i < failed.length; i++) {
        double motion = random.nextGaussian();
        double seen = (motion + noise * random.nextGaussian()) / Math.hypot(1, noise);
        failed[i] = motion > cut;
        archive.add(scan(i, 1 / (1 + Math.exp(2.5 - 1.2 * seen)), "site " + (int) Math.cbrt(i)));
      }
      List<RatedSample.Scan> rated = new ArrayList<>();
      Sample.draw(archive, 60, seed, "")
          .weights()
          .forEach(
              (id, weight) -> {
                int i = Integer.parseInt(id);
                rated.add(new RatedSample.Scan(id, archive.get(i).score(), failed[i], weight));
              });
      if (rated.stream().anyMatch(RatedSample.Scan::failed)) {
        double[] found = compare(rated, archive, failed);
        IntStream.range(0, sums.length).forEach(k -> sums[k] += found[k]);
        usable++;
      }
    }
    for (int k = 0; k < sums.length; k++) {
      sums[k] /= usable;
    }
    if (System.getProperty("review.samples") != null) {
      System.out.printf(
          Locale.ROOT,
          "cut %.2f: AUC %.3f, bias %.3f (unweighted %.3f); intervals hold the AUC %.3f, share %.3f,"
              + " sensitivity %.3f, specificity %.3f; balanced accuracy lost %.3f%n",
          cut,
          sums[0],
          sums[1],
          sums[2],
          sums[3],
          sums[4],
          sums[5],
          sums[6],
          sums[7]);
    }
    assertThat(sums[1]).as("bias").isCloseTo(0, within(0.03));
    assertThat(sums[7]).as("balanced accuracy lost to the best threshold").isLessThan(0.08);
    assertThat(new Double[] {sums[3], sums[4], sums[5], sums[6]})
        .as("coverage")
        .allSatisfy(share -> assertThat(share).isGreaterThan(0.9));
  }

  private static double[] compare(
      List<RatedSample.Scan> rated, List<ScoredScan> archive, boolean[] failed) {
    Roc truth = Roc.of(archive.stream().mapToDouble(ScoredScan::score).toArray(), failed);
    RatedSample roc = new RatedSample(rated);
    RatedSample unweighted =
        new RatedSample(
            rated.stream()
                .map(s -> new RatedSample.Scan(s.person(), s.score(), s.failed(), 1))
                .toList());
    double threshold = roc.threshold();
    double[][] flagged = new double[2][2];
    for (ScoredScan scan : archive) {
      flagged[failed[scan.number()] ? 1 : 0][scan.score() >= threshold ? 1 : 0]++;
    }
    double failures = flagged[1][0] + flagged[1][1];
    double auc = truth.auc().value();
    double sensitivity = flagged[1][1] / failures;
    double specificity = flagged[0][0] / (failed.length - failures);
    Roc.Point best = truth.best(Roc.Criterion.BALANCED);
    return new double[] {
      auc,
      roc.auc().value() - auc,
      unweighted.auc().value() - auc,
      holds(roc.auc(), auc),
      holds(roc.failingShare(), failures / failed.length),
      holds(roc.sensitivity(), sensitivity),
      holds(roc.specificity(), specificity),
      (best.sensitivity() + best.specificity() - sensitivity - specificity) / 2
    };
  }

  private static int holds(Estimate estimate, double truth) {
    return estimate.low() <= truth + 1e-12 && truth - 1e-12 <= estimate.high() ? 1 : 0;
  }
}
