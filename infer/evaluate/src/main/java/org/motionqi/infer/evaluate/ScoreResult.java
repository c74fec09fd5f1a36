package org.motionqi.infer.evaluate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.Qc;
import org.motionqi.datasets.Ratings;
import org.motionqi.datasets.manifest.Folds;

/** One score against the ratings, on the scans that have both. */
public final class ScoreResult {
  private final String column;
  private final String kind;
  private final int sign;
  private final double[] values;
  private final Ratings ratings;
  private final List<String> people;
  private final int[] rows;
  private final Roc roc;
  private final Optional<Folds> folds;
  private final List<MeasureFit> measures = new ArrayList<>();

  ScoreResult(
      String column,
      String kind,
      double[] values,
      Ratings ratings,
      List<String> people,
      EvaluationOptions options,
      boolean higherIsBetter) {
    this.column = column;
    this.kind = kind;
    this.sign = higherIsBetter ? -1 : 1;
    this.values = values;
    this.ratings = ratings;
    this.people = people;
    this.rows =
        IntStream.range(0, values.length)
            .filter(row -> Double.isFinite(values[row]) && ratings.qc(row).isPresent())
            .toArray();
    int failed = scores(Qc.FAIL).length;
    if (failed == 0 || failed == rows.length) {
      throw MotionqiException.badData(
          "Of the "
              + rows.length
              + " scans with both '"
              + name()
              + "' and a rating, "
              + failed
              + " failed; both passed and failed scans are needed. "
              + ratings.description());
    }
    this.roc = rocOf(rows);
    int count = Math.min(options.folds, participants());
    this.folds =
        count < 2
            ? Optional.empty()
            : Optional.of(Folds.of(peopleOf(rows), verdicts(rows), count, options.seed));
  }

  public String column() {
    return column;
  }

  /**
   * {@code 2D} or {@code 3D}, if the scans are of both kinds and this is the result for one; else
   * empty.
   */
  public String kind() {
    return kind;
  }

  /** The column with the kind, if any, as in {@code motion_score (2D)}. */
  public String name() {
    return kind.isEmpty() ? column : column + " (" + kind + ")";
  }

  /** Whether the score was declared to be higher for better scans, as an SNR is. */
  public boolean higherIsBetter() {
    return sign < 0;
  }

  /** The number of scans with a score and a rating. */
  public int count() {
    return rows.length;
  }

  /** The number of people among them. */
  public int participants() {
    return (int) peopleOf(rows).stream().distinct().count();
  }

  /** The curve; of the negated score if higher is better. */
  public Roc roc() {
    return roc;
  }

  /**
   * A point's threshold in the score's own units. If higher is better, lower scores are flagged.
   */
  public double threshold(Roc.Point point) {
    return sign * point.threshold();
  }

  /**
   * A point's threshold with few digits, for people to copy. It flags the same scans and equals no
   * score, unless two scores differ only in their last bit.
   */
  public String thresholdText(Roc.Point point) {
    return ShortDecimal.of(point.threshold(), oriented(rows))
        .map(rounded -> sign < 0 ? rounded.negate() : rounded)
        .map(shown -> Math.abs(shown.scale()) > 20 ? shown.toString() : shown.toPlainString())
        .orElse(Double.toString(threshold(point)));
  }

  /** The number of folds used; 0 if all scans are of one person. */
  public int folds() {
    return folds.map(Folds::count).orElse(0);
  }

  /** The outcome when each fold is judged by the other folds' best threshold, which is left NaN. */
  public Optional<Roc.Point> crossValidated(Roc.Criterion criterion) {
    return folds.map(
        split -> {
          int[] flagged = new int[2];
          for (int fold = 1; fold <= split.count(); fold++) {
            int[] training = Arrays.stream(split.training(fold)).sorted().toArray();
            double threshold = roc.threshold(criterion, i -> Arrays.binarySearch(training, i) >= 0);
            for (int i : split.heldOut(fold)) {
              flagged[failed(rows[i]) ? 0 : 1] += sign * values[rows[i]] >= threshold ? 1 : 0;
            }
          }
          int failed = scores(Qc.FAIL).length;
          return new Roc.Point(Double.NaN, flagged[0], failed, flagged[1], rows.length - failed);
        });
  }

  /**
   * Spearman's correlation of the score and the rating, both as written; words run best to worst.
   */
  public Correlation spearman() {
    return Correlation.spearman(
        Arrays.stream(rows).mapToDouble(row -> values[row]).toArray(),
        Arrays.stream(rows).mapToDouble(ratings::value).toArray());
  }

  /** The scores of the scans with one verdict. */
  public double[] scores(Qc verdict) {
    return Arrays.stream(rows)
        .filter(row -> failed(row) == (verdict == Qc.FAIL))
        .mapToDouble(row -> values[row])
        .toArray();
  }

  /** The scores of the scans at one of the ratings' levels. */
  public double[] scores(int level) {
    return Arrays.stream(rows)
        .filter(row -> ratings.level(row) == level)
        .mapToDouble(row -> values[row])
        .toArray();
  }

  /** The AUC for each rating from which scans could fail; empty beyond ten levels. */
  public Map<String, Estimate> aucByCut() {
    Map<String, Estimate> cuts = new LinkedHashMap<>();
    List<String> levels = ratings.levels();
    for (int cut = 1; cut < levels.size() && levels.size() <= 10; cut++) {
      boolean[] failed = new boolean[rows.length];
      int count = 0;
      for (int i = 0; i < rows.length; i++) {
        failed[i] = ratings.level(rows[i]) >= cut;
        count += failed[i] ? 1 : 0;
      }
      if (count > 0 && count < rows.length) {
        cuts.put(levels.get(cut), Roc.of(oriented(rows), failed, peopleOf(rows)).auc());
      }
    }
    return cuts;
  }

  /**
   * This AUC less another score's, on the scans that have both; empty if these are of one class.
   */
  public Optional<Estimate> aucMinus(ScoreResult other) {
    int[] both = Arrays.stream(rows).filter(row -> Double.isFinite(other.values[row])).toArray();
    long failed = Arrays.stream(both).filter(this::failed).count();
    return failed == 0 || failed == both.length
        ? Optional.empty()
        : Optional.of(rocOf(both).aucMinus(other.rocOf(both)));
  }

  /** The fits of the measures that were asked for. */
  public List<MeasureFit> measures() {
    return List.copyOf(measures);
  }

  /** The curve of the archive from which the scans were drawn, given a weight for each row. */
  Optional<RatedSample> weighted(double[] weights) {
    List<RatedSample.Scan> scans = new ArrayList<>();
    for (int row : rows) {
      if (!(weights[row] > 0 && Double.isFinite(weights[row]))) {
        return Optional.empty();
      }
      scans.add(
          new RatedSample.Scan(people.get(row), sign * values[row], failed(row), weights[row]));
    }
    return Optional.of(new RatedSample(scans));
  }

  void fit(String measure, double[] measured) {
    int[] both =
        IntStream.range(0, values.length)
            .filter(row -> Double.isFinite(values[row]) && Double.isFinite(measured[row]))
            .toArray();
    double[] x = Arrays.stream(both).mapToDouble(row -> values[row]).toArray();
    double[] y = Arrays.stream(both).mapToDouble(row -> measured[row]).toArray();
    if (both.length < 3 || !Correlation.varies(x) || !Correlation.varies(y)) {
      throw MotionqiException.badData(
          "'"
              + measure
              + "' cannot be related to '"
              + name()
              + "': that takes three scans or more"
              + " with both, and neither may be constant. Choose another --measure.");
    }
    measures.add(new MeasureFit(measure, x, y));
  }

  private Roc rocOf(int[] chosen) {
    return Roc.of(oriented(chosen), verdicts(chosen), peopleOf(chosen));
  }

  private double[] oriented(int[] chosen) {
    return Arrays.stream(chosen).mapToDouble(row -> sign * values[row]).toArray();
  }

  private List<String> peopleOf(int[] chosen) {
    return Arrays.stream(chosen).mapToObj(people::get).toList();
  }

  private boolean[] verdicts(int[] chosen) {
    boolean[] failed = new boolean[chosen.length];
    for (int i = 0; i < failed.length; i++) {
      failed[i] = failed(chosen[i]);
    }
    return failed;
  }

  private boolean failed(int row) {
    return ratings.qc(row).orElseThrow() == Qc.FAIL;
  }
}
