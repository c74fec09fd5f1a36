package org.motionqi.datasets;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.motionqi.datasets.text.Numerals;

/**
 * The numbers of a column that seem to be codes for "no answer".
 *
 * <p>A real distribution thins out towards its ends. So if a value lies beyond h empty places, each
 * of those was at least as likely as it, and the chance that its m people all skipped them is at
 * most (h + 1)^-m. A value is suspect if that chance is small and it looks like a code: 7 to 9,
 * repeated digits, or a negative whole number among positive ones. Any other value has to be
 * repeated and very far out. Outliers and ceilings therefore pass.
 *
 * @param certain the codes that no measurement could explain
 * @param doubtful those that only the user can settle
 */
record MissingCodes(SortedSet<Double> certain, SortedSet<Double> doubtful) {
  /** What a column holds, which decides how readily a value is doubted. */
  enum Role {
    /** One of the few columns of numbers in the model. */
    COVARIATE,
    /**
     * Numbers that name groups. Only a questionnaire's, which count up without a gap, are judged.
     */
    CATEGORY,
    /**
     * One of perhaps thousands of measurements, among which small coincidences are to be expected.
     */
    FEATURE
  }

  private static final Predicate<String> CODE =
      Pattern.compile("[7-9]|([5-9])\\1+|9[5-8]|99+\\d|88+[79]|9+\\.9+").asMatchPredicate();

  private static final int MOST_CODES = 6;
  private static final int MOST_DIGITS = 10;

  /** The chance under which repeated values are doubted, and that for single ones. */
  private static final double REPEATED_CHANCE = 1.0 / 16;

  private static final double SINGLE_CHANCE = 1.0 / 50;

  /** Gaps, in ranges of the other values: beyond which a code is certain, and any value doubted. */
  private static final double CERTAIN_GAP = 10;

  private static final double FAR_GAP = 5;

  /** A value that more than this share of the people have may well be a dose or a time point. */
  private static final double FEW = 0.2;

  /** Whether a number, whatever its sign, is of the kind that surveys use: 9, 77, 998, 99.9. */
  static boolean looksLikeCode(double value) {
    return Double.isFinite(value) && CODE.test(Numerals.format(Math.abs(value)));
  }

  /**
   * Judges a column.
   *
   * @param people how many people have each value
   * @param total how many people there are
   */
  static MissingCodes find(NavigableMap<Double, Integer> people, int total, Role role) {
    Search search = new Search(new TreeMap<>(people), total, role);
    for (int digits = MOST_DIGITS; digits > 0 && people.size() > 2; digits--) {
      search.codes(1, digits);
      search.codes(-1, digits);
    }
    if (role == Role.COVARIATE) {
      search.farValues(1);
      search.farValues(-1);
      search.zero();
    }
    return search.found;
  }

  /**
   * Takes codes off the two ends of a column, the longest first. A side is 1 for the top, or −1.
   */
  private static final class Search {
    final MissingCodes found = new MissingCodes(new TreeSet<>(), new TreeSet<>());
    private final NavigableMap<Double, Integer> rest;
    private final int total;
    private final Role role;
    private final boolean negativesMayBeCodes;

    Search(NavigableMap<Double, Integer> rest, int total, Role role) {
      this.rest = rest;
      this.total = total;
      this.role = role;
      Set<Double> negative = rest.headMap(0.0).keySet();
      Set<Double> positive = rest.tailMap(0.0, false).keySet();
      boolean symmetric =
          negative.size() == positive.size()
              && negative.stream().allMatch(v -> positive.contains(-v));
      negativesMayBeCodes =
          negative.size() <= MOST_CODES
              && allWhole(negative)
              && !symmetric
              && rest.size() - negative.size() >= 2;
    }

    private boolean mayBeCode(double value) {
      return (value < 0 && negativesMayBeCodes)
          ? !rest.containsKey(-value) || -value < rest.lastKey() || value > -10
          : looksLikeCode(value) && (value > 0 || value <= -9);
    }

    void codes(int side, int digits) {
      List<Double> group =
          outermost(
              side,
              v ->
                  v * side > 0
                      && Long.toString((long) Math.abs(v)).length() == digits
                      && mayBeCode(v));
      if (group.isEmpty() || rest.size() - group.size() < 2) {
        return;
      }
      List<Double> inner = rest.keySet().stream().filter(v -> !group.contains(v)).toList();
      List<Double> plain = inner.stream().filter(v -> !mayBeCode(v)).toList();
      List<Double> core = plain.size() < 2 ? inner : plain;
      double range = core.get(core.size() - 1) - core.get(0);
      double step = usualStep(core);
      double edge = inner.get(side > 0 ? inner.size() - 1 : 0);
      boolean belowZero = side < 0 && negativesMayBeCodes && edge >= 0;
      // Ages that end in 76 and 77 are real, even if 99 follows.
      while (!belowZero
          && !group.isEmpty()
          && Math.abs(group.get(0) - edge) < Math.max(1.5 * step, range / 10)) {
        edge = group.remove(0);
      }
      if (group.isEmpty() || (digits == 2 && !group.contains(99.0) && sharesFactor(group, core))) {
        return;
      }
      double gap = Math.abs(group.get(0) - edge) / range;
      boolean digit = side > 0 && digits == 1;
      boolean possible =
          switch (role) {
            case COVARIATE -> !digit || (allWhole(core) && areFew(group));
            case CATEGORY -> !digit && allWhole(core) && range == core.size() - 1;
            case FEATURE -> !digit && gap > 1;
          };
      boolean nineInYesOrNo = inner.size() == 2 && range == 1 && group.contains(9.0);
      if (possible
          && (nineInYesOrNo
              || standsApart(group, edge, step, belowZero)
              || (belowZero && isCutOff(group)))) {
        for (double value : group) {
          boolean certain =
              role != Role.CATEGORY
                  && looksLikeCode(value)
                  && gap > CERTAIN_GAP
                  && digits >= (people(value) > 1 ? 2 : 3);
          (certain ? found.certain() : found.doubtful()).add(value);
          rest.remove(value);
        }
      }
    }

    private boolean standsApart(List<Double> group, double edge, double step, boolean belowZero) {
      double repeated = 1;
      double single = 1;
      double last = edge;
      for (double value : group) {
        double chance =
            Math.pow(Math.max(1, Math.rint(Math.abs(value - last) / step)), -people(value));
        if (people(value) > 1) {
          repeated *= chance;
        } else if (belowZero || (looksLikeCode(value) && (Math.abs(value) >= 99 || value == -9))) {
          single = Math.min(single, chance);
        }
        last = value;
      }
      return repeated <= REPEATED_CHANCE || repeated * single <= SINGLE_CHANCE;
    }

    /**
     * With no gap to go by: a real tail that several people reach would not end just below zero.
     */
    private boolean isCutOff(List<Double> group) {
      double lowest = group.get(group.size() - 1);
      int people = group.stream().mapToInt(this::people).sum();
      return areFew(group)
          && ((lowest == -1 && people >= 5 && rest.lastKey() >= 4)
              || (people >= 3 && rest.lastKey() >= -20 * lowest));
    }

    void farValues(int side) {
      List<Double> group = outermost(side, v -> people(v) > 1);
      for (; !group.isEmpty(); group.remove(0)) {
        NavigableMap<Double, Integer> inner =
            side > 0 ? rest.headMap(group.get(0), false) : rest.tailMap(group.get(0), false);
        if (inner.size() >= 4
            && areFew(group)
            && !inner.containsKey(-group.get(0))
            && Math.abs(group.get(0) - (side > 0 ? inner.lastKey() : inner.firstKey()))
                > FAR_GAP * (inner.lastKey() - inner.firstKey())) {
          found.doubtful().addAll(group);
          group.forEach(rest::remove);
          return;
        }
      }
    }

    /** Nobody has an IQ or a body-mass index of 0. Counts, in contrast, reach down towards it. */
    void zero() {
      if (rest.size() < 5 || rest.firstKey() != 0 || people(0) < 2 || !areFew(List.of(0.0))) {
        return;
      }
      Set<Double> others = rest.tailMap(0.0, false).keySet();
      double count = others.stream().mapToInt(this::people).sum();
      double mean = others.stream().mapToDouble(v -> v * people(v)).sum() / count;
      double variance =
          others.stream().mapToDouble(v -> (v - mean) * (v - mean) * people(v)).sum() / count;
      if (mean > FAR_GAP * Math.sqrt(variance) && others.iterator().next() > mean / 3) {
        found.doubtful().add(0.0);
      }
    }

    /** The run of values at one end that pass a test, from the inside outwards. */
    private List<Double> outermost(int side, Predicate<Double> test) {
      List<Double> run =
          new ArrayList<>(
              (side > 0 ? rest.descendingMap() : rest)
                  .keySet().stream().takeWhile(test).limit(MOST_CODES).toList());
      Collections.reverse(run);
      return run;
    }

    private int people(double value) {
      return rest.getOrDefault(value, 0);
    }

    private boolean areFew(List<Double> values) {
      return values.stream().mapToInt(this::people).sum() < FEW * total;
    }

    private static double usualStep(List<Double> sorted) {
      double[] steps =
          IntStream.range(1, sorted.size())
              .mapToDouble(k -> sorted.get(k) - sorted.get(k - 1))
              .sorted()
              .toArray();
      return steps[steps.length / 2];
    }

    /** Week 96 belongs with the weeks 0, 12 and 24. */
    private static boolean sharesFactor(List<Double> group, List<Double> core) {
      return IntStream.of(2, 3, 5, 7)
          .anyMatch(
              factor ->
                  Stream.concat(group.stream(), core.stream())
                      .allMatch(value -> value % factor == 0));
    }

    private static boolean allWhole(Collection<Double> values) {
      return values.stream().allMatch(value -> value == Math.rint(value));
    }
  }
}
