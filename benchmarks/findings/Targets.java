import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.motionqi.core.Parallel;

/** What the benchmarks of this folder share: repeated studies, intervals, and the exit code. */
final class Targets {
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

    /** The ratio of two columns' sums, with the interval of the delta method. */
    static Estimate ratio(double[][] studies, int above, int below) {
      double denominator = of(studies, below).value();
      double ratio = of(studies, above).value() / denominator;
      double squares = 0;
      for (double[] study : studies) {
        squares += Math.pow((study[above] - ratio * study[below]) / denominator, 2);
      }
      double half = 1.96 * Math.sqrt(squares) / studies.length;
      return new Estimate(ratio, ratio - half, ratio + half);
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

  static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }

  void exit() {
    missed.forEach(target -> print("%nMISSED: %s", target));
    System.exit(missed.isEmpty() ? 0 : 1);
  }
}
