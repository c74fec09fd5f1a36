import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.motionqi.core.Parallel;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.ContrastResult;
import org.motionqi.quiqi.study.AnalysisOptions;

/** What the benchmarks of this folder share: repeated studies, intervals, and the exit code. */
final class Targets {
  /** The most null studies that may have a finding. */
  static final double MOST_FALSE = 0.075;

  /** The fewest, from 40 people on. A test that stays under it wastes power. */
  static final double LEAST_FALSE = 0.02;

  static final String NULL_HEADING =
      "| Null study | A finding at FDR 0.05 | A family-wise finding |%n|---|---:|---:|";

  private final List<String> missed = new ArrayList<>();

  /** A mean over independent studies, with its 95% interval. */
  record Estimate(double value, double low, double high) {
    /** Wilson's interval where each study gives 0 or 1, and otherwise that of a mean. */
    static Estimate of(double[][] studies, int column) {
      int n = studies.length;
      double sum = 0;
      double squares = 0;
      for (double[] study : studies) {
        sum += study[column];
        squares += study[column] * study[column];
      }
      double mean = sum / n;
      if (sum == squares) {
        double centre = (sum + 1.92) / (n + 3.84);
        double half = 1.96 * Math.sqrt(sum * (1 - mean) + 0.96) / (n + 3.84);
        return new Estimate(mean, Math.max(0, centre - half), centre + half);
      }
      double half = 1.96 * Math.sqrt((squares / n - mean * mean) / (n - 1));
      return new Estimate(mean, mean - half, mean + half);
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT, "%.1f%% (%.1f to %.1f)", 100 * value, 100 * low, 100 * high);
    }
  }

  /** Runs studies whose random numbers depend on the name and their number alone. */
  static double[][] repeat(String name, int count, Function<SplittableRandom, double[]> study) {
    long[] seeds =
        new SplittableRandom(name.hashCode() + Long.getLong("seed", 1)).longs(count).toArray();
    double[][] results = new double[count][];
    Parallel.forEach(
        count,
        Parallel.availableThreads(),
        k -> results[k] = study.apply(new SplittableRandom(seeds[k])));
    return results;
  }

  static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(k -> prefix + k).toList();
  }

  /** The estimate as a table's cell, marked if it lies outside the target. */
  String within(Estimate estimate, double least, double most, String what) {
    if (estimate.value() >= least && estimate.value() <= most) {
      return estimate.toString();
    }
    missed.add(what + ": " + estimate);
    return "**" + estimate + " MISSED**";
  }

  /** Whether a study's first contrast has any finding at FDR 0.05, and any family-wise one. */
  static double[] anyFinding(AnalysisResult result) {
    ContrastResult test = result.contrasts().get(0);
    return new double[] {Math.min(1, test.significantFdr()), Math.min(1, test.significantFwe())};
  }

  /** Prints a row under {@link #NULL_HEADING}, of studies that have at least 40 people. */
  void nullRow(String name, int count, Function<SplittableRandom, double[]> study) {
    double[][] found = repeat(name, count, study);
    print(
        "| %s | %s | %s |",
        name,
        within(Estimate.of(found, 0), LEAST_FALSE, MOST_FALSE, "FDR, " + name),
        within(Estimate.of(found, 1), LEAST_FALSE, MOST_FALSE, "family-wise, " + name));
  }

  /** A count that must be 0, marked if it is not. */
  String none(long count, String what) {
    if (count == 0) {
      return "none";
    }
    missed.add(what + ": " + count);
    return "**" + count + " MISSED**";
  }

  /** For rows that read no family-wise p. Nothing else depends on it, and it takes most time. */
  static AnalysisOptions withoutResampling(AnalysisOptions options) {
    return options.withRandomFields(true);
  }

  /** 0 to count − 1 in random order. */
  static int[] shuffled(int count, SplittableRandom random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    Collections.shuffle(order, new Random(random.nextLong()));
    return order.stream().mapToInt(i -> i).toArray();
  }

  static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }

  void exit() {
    missed.forEach(target -> print("%nMISSED: %s", target));
    System.exit(missed.isEmpty() ? 0 : 1);
  }
}
