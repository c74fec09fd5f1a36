package org.motionqi.review;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.motionqi.core.Groups;

/**
 * The scans to rate, spread over the range of scores and over the sites.
 *
 * <p>A simple random sample of an archive is nearly all good scans. So two thirds of this one are
 * shared equally between bands of the score, of which 2D and 3D scans each have their own, and one
 * third between the sites. That gives each scan a known chance, whose inverse is its weight in
 * every estimate for the archive.
 *
 * @param drawnFrom the number of scans that had a score
 * @param weights by {@code scan_id}
 */
record Sample(long seed, int drawnFrom, String modelVersion, Map<String, Double> weights) {
  private static final int BANDS = 6;
  private static final double SHARE_OF_BANDS = 2.0 / 3;

  /** Draws so many scans, or takes all if there are no more. */
  static Sample draw(List<ScoredScan> scored, int size, long seed, String modelVersion) {
    List<ScoredScan> scans = new ArrayList<>(scored);
    scans.sort(
        Comparator.comparing(ScoredScan::kind)
            .thenComparing(ScoredScan::site)
            .thenComparing(ScoredScan::contrast)
            .thenComparingDouble(ScoredScan::score)
            .thenComparing(ScoredScan::id));
    double[] chances = chances(shares(scans), size);
    // Systematic sampling along this order gives each site its due, spread over its scores.
    Map<String, Double> weights = new LinkedHashMap<>();
    double reached = new SplittableRandom(seed).nextDouble();
    for (int i = 0; i < chances.length; i++) {
      reached += chances[i];
      if (reached >= 1) {
        reached -= 1;
        weights.put(scans.get(i).id(), 1 / chances[i]);
      }
    }
    return new Sample(seed, scans.size(), modelVersion, weights);
  }

  /** Each scan's part of the sample; they sum to one. */
  private static double[] shares(List<ScoredScan> scans) {
    Map<String, double[]> sorted = new HashMap<>();
    Groups.by(scans, ScoredScan::kind)
        .forEach(
            (kind, alike) ->
                sorted.put(kind, alike.stream().mapToDouble(ScoredScan::score).sorted().toArray()));
    double[] ofBands =
        equalShares(
            scans.stream()
                .map(
                    s ->
                        List.of(
                            s.kind(),
                            band(s.score(), Objects.requireNonNull(sorted.get(s.kind())))))
                .toList());
    double[] ofSites =
        equalShares(scans.stream().map(s -> List.of(s.site(), s.contrast())).toList());
    return IntStream.range(0, scans.size())
        .mapToDouble(i -> SHARE_OF_BANDS * ofBands[i] + (1 - SHARE_OF_BANDS) * ofSites[i])
        .toArray();
  }

  /**
   * Bands are equally wide in the mean of a score's rank and its value, each from 0 to 1. By rank
   * alone they would miss a thin tail of bad scans, and by value alone lump all others together.
   */
  private static int band(double score, double[] sorted) {
    double rank = (double) Arrays.binarySearch(sorted, score) / sorted.length;
    double range = sorted[sorted.length - 1] - sorted[0];
    double value = range > 0 ? (score - sorted[0]) / range : 0;
    return (int) (BANDS * (rank + value) / 2);
  }

  private static <T> double[] equalShares(List<T> groups) {
    Map<T, Integer> sizes = Groups.counts(groups.stream());
    return groups.stream()
        .mapToDouble(group -> 1.0 / sizes.size() / sizes.getOrDefault(group, 1))
        .toArray();
  }

  /** In proportion to the shares and summing to the size, but none above one. */
  private static double[] chances(double[] shares, int size) {
    if (size >= shares.length) {
      return Arrays.stream(shares).map(share -> 1).toArray();
    }
    double[] sorted = Arrays.stream(shares).sorted().toArray();
    double rest = Arrays.stream(shares).sum();
    int certain = 0;
    while (certain < size - 1 && (size - certain) * sorted[sorted.length - 1 - certain] >= rest) {
      rest -= sorted[sorted.length - 1 - certain++];
    }
    double scale = (size - certain) / rest;
    return Arrays.stream(shares).map(share -> Math.min(1, scale * share)).toArray();
  }
}
