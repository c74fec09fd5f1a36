package org.motionqi.review;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Groups;
import org.motionqi.infer.evaluate.Estimate;
import org.motionqi.infer.evaluate.Intervals;
import org.motionqi.infer.evaluate.Kappa;
import org.motionqi.infer.evaluate.RatedSample;

/**
 * How the score agrees with the ratings, and the raters with themselves and one another.
 *
 * @param scans the number of the archive's scans that have a score
 * @param kinds how many of those are 2D and 3D; the name is empty if the table does not say
 * @param cuts the results for all raters' grades pooled, for each kind by itself
 * @param points the rated scans, without their names
 */
record Agreement(
    String modelVersion,
    int scans,
    Map<String, Integer> kinds,
    List<Cut> cuts,
    List<OneRater> byRater,
    List<Pair> raters,
    List<Point> points,
    List<String> cautions) {
  private static final int FEW_SCANS = 10;
  private static final int FEWEST_FOR_KAPPA = 5;
  private static final int REPLICATES = 2000;

  /** The results when scans fail from a grade on; there are none unless some pass and some fail. */
  record Cut(
      String kind,
      Grade from,
      int failed,
      int passed,
      @Nullable Estimate share,
      @Nullable Estimate auc,
      @Nullable Threshold threshold) {}

  /** The results for one rater's grades alone. */
  record OneRater(String name, List<Cut> cuts) {}

  /** The balanced threshold, and how many of the archive's scans it flags. */
  record Threshold(double score, long flagged, Estimate sensitivity, Estimate specificity) {}

  /** Two raters, or one with the scans that came twice. The kappa has quadratic weights. */
  record Pair(String first, String second, int scans, Estimate same, @Nullable Estimate kappa) {}

  record Point(String kind, double score, Grade grade, double weight) {}

  private record Rated(ScoredScan scan, Grade grade, double weight) {}

  static Agreement of(Work work, Archive archive) {
    Sample sample = Objects.requireNonNull(work.sample());
    Map<String, List<ScoredScan>> kinds =
        new TreeMap<>(Groups.by(archive.scored(), ScoredScan::kind));
    List<Rated> pooled = rated(work.consensus(), work, archive);
    List<Cut> cuts = cuts(pooled, kinds);
    List<Rater> active =
        work.raters().stream().filter(rater -> !rater.ratings(false).isEmpty()).toList();
    return new Agreement(
        archive.modelVersion(),
        archive.scored().size(),
        Groups.counts(archive.scored().stream().map(ScoredScan::kind).sorted()),
        cuts,
        active.stream()
            .map(
                rater ->
                    new OneRater(
                        rater.name(),
                        active.size() == 1
                            ? cuts
                            : cuts(rated(rater.ratings(false), work, archive), kinds)))
            .toList(),
        pairs(work.raters(), sample.seed()),
        pooled.stream()
            .map(one -> new Point(one.scan.kind(), one.scan.score(), one.grade, one.weight))
            .toList(),
        cautions(work, sample, archive, cuts));
  }

  /** The rated scans that have a score, in its order. */
  private static List<Rated> rated(Map<String, Grade> grades, Work work, Archive archive) {
    return grades.entrySet().stream()
        .map(
            given ->
                new Rated(
                    archive.get(given.getKey()), given.getValue(), work.weight(given.getKey())))
        .filter(one -> one.scan.isScored())
        .sorted(Comparator.comparingDouble(one -> one.scan.score()))
        .toList();
  }

  private static List<Cut> cuts(List<Rated> rated, Map<String, List<ScoredScan>> kinds) {
    List<Cut> cuts = new ArrayList<>();
    kinds.forEach(
        (kind, all) -> {
          for (Grade from : List.of(Grade.SEVERE, Grade.MILD)) {
            List<RatedSample.Scan> scans =
                rated.stream()
                    .filter(one -> one.scan.kind().equals(kind))
                    .map(
                        one ->
                            new RatedSample.Scan(
                                one.scan.participant(),
                                one.scan.score(),
                                one.grade.level() >= from.level(),
                                one.weight))
                    .toList();
            cuts.add(cut(kind, from, scans, all));
          }
        });
    return cuts;
  }

  /** The last argument has all the archive's scans of the kind. */
  private static Cut cut(
      String kind, Grade from, List<RatedSample.Scan> scans, List<ScoredScan> all) {
    int failed = (int) scans.stream().filter(RatedSample.Scan::failed).count();
    int passed = scans.size() - failed;
    if (failed == 0 || passed == 0) {
      return new Cut(kind, from, failed, passed, null, null, null);
    }
    RatedSample roc = new RatedSample(scans);
    double score = roc.threshold();
    Threshold threshold = null;
    if (Double.isFinite(score)) {
      long flagged = all.stream().filter(s -> s.score() >= score).count();
      threshold = new Threshold(score, flagged, roc.sensitivity(), roc.specificity());
    }
    Estimate share = roc.failingShare();
    if (scans.size() == all.size()) {
      share = new Estimate(share.value(), Double.NaN, Double.NaN);
    }
    return new Cut(kind, from, failed, passed, share, roc.auc(), threshold);
  }

  private static List<Pair> pairs(List<Rater> raters, long seed) {
    List<Pair> pairs = new ArrayList<>();
    for (int a = 0; a < raters.size(); a++) {
      Map<String, Grade> first = raters.get(a).ratings(false);
      for (int b = a; b < raters.size(); b++) {
        Map<String, Grade> second = raters.get(b).ratings(a == b);
        List<String> both = first.keySet().stream().filter(second::containsKey).toList();
        if (!both.isEmpty()) {
          int[] x = levels(first, both);
          int[] y = levels(second, both);
          Estimate same = Intervals.wilson(1 - Kappa.disagreement(x, y, 0), x.length);
          pairs.add(
              new Pair(
                  raters.get(a).name(), raters.get(b).name(), x.length, same, kappa(x, y, seed)));
        }
      }
    }
    return pairs;
  }

  private static int[] levels(Map<String, Grade> grades, List<String> ids) {
    return ids.stream().mapToInt(id -> Objects.requireNonNull(grades.get(id)).level()).toArray();
  }

  /** With a bootstrap interval, which says nothing where all replicates are the same. */
  private static @Nullable Estimate kappa(int[] x, int[] y, long seed) {
    double kappa = Kappa.of(x, y, 2);
    if (x.length < FEWEST_FOR_KAPPA || !Double.isFinite(kappa)) {
      return null;
    }
    SplittableRandom random = new SplittableRandom(seed);
    double[] replicates = new double[REPLICATES];
    for (int r = 0; r < REPLICATES; r++) {
      int[] drawn = random.ints(x.length, 0, x.length).toArray();
      replicates[r] =
          Kappa.of(
              IntStream.of(drawn).map(i -> x[i]).toArray(),
              IntStream.of(drawn).map(i -> y[i]).toArray(),
              2);
    }
    Estimate estimate = Intervals.percentile(kappa, replicates);
    return estimate.high() - estimate.low() > 1e-9
        ? estimate
        : new Estimate(kappa, Double.NaN, Double.NaN);
  }

  private static List<String> cautions(Work work, Sample sample, Archive archive, List<Cut> cuts) {
    List<String> cautions = new ArrayList<>();
    int rated =
        cuts.stream()
            .filter(cut -> cut.from() == Grade.MILD)
            .mapToInt(cut -> cut.failed() + cut.passed())
            .sum();
    if (rated < sample.weights().size()) {
      cautions.add(
          "Only "
              + rated
              + " of the "
              + sample.weights().size()
              + " scans drawn have a rating and a score. The rest are taken to be like them.");
    }
    if (cuts.stream()
        .anyMatch(cut -> cut.auc() != null && Math.min(cut.failed(), cut.passed()) < FEW_SCANS)) {
      cautions.add(
          "With fewer than " + FEW_SCANS + " scans on one side, a threshold is only a rough one.");
    }
    if (!work.notBlind().isEmpty()) {
      cautions.add(
          "Scans that had been opened beside their score before they were rated: "
              + work.notBlind().size()
              + ". Whoever remembers them was not blind.");
    }
    if (Groups.by(archive.scored(), ScoredScan::kind).values().stream()
        .anyMatch(alike -> alike.stream().map(ScoredScan::contrast).distinct().count() > 1)) {
      cautions.add(
          "The scans are of several contrasts, which share their thresholds. For a contrast's own, score and review it by itself.");
    }
    if (archive.scored().size() != sample.drawnFrom()) {
      cautions.add(
          "The sample was drawn when "
              + sample.drawnFrom()
              + " scans had a score, and speaks only for those.");
    }
    if (!archive.modelVersion().equals(sample.modelVersion())) {
      cautions.add(
          "The scores are now another model's. If it was trained on scans that are rated here, the"
              + " agreement flatters it.");
    }
    return cautions;
  }
}
