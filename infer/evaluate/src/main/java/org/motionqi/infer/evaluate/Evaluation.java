package org.motionqi.infer.evaluate;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.motionqi.core.Api;
import org.motionqi.core.Groups;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.OutputFolder;
import org.motionqi.datasets.ColumnValues;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.Qc;
import org.motionqi.datasets.Ratings;
import org.motionqi.datasets.Table;

/**
 * Scores compared with ratings.
 *
 * <pre>{@code
 * Evaluation evaluation =
 *     Evaluation.of(
 *         Tables.join(List.of(scoresTsv, ratingsCsv)),
 *         EvaluationOptions.of(List.of("motion_score"), List.of("qc")));
 * Estimate auc = evaluation.scores().get(0).roc().auc();
 * }</pre>
 */
@Api
public final class Evaluation {
  /** A scan that a result does not include, and why. */
  public record Omission(String id, String reason) {}

  /** The files that {@link #write} makes. */
  public static final List<String> FILES =
      List.of("evaluation.json", "metrics.tsv", "metrics.json", "roc.tsv", "roc.json");

  private static final int FEW_SCANS = 10;

  private final Join join;
  private final List<Ratings> raters;
  private final List<ScoreResult> scores = new ArrayList<>();
  private final List<RaterAgreement> agreements = new ArrayList<>();
  private final List<Omission> omissions = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final long seed;

  private Evaluation(Join join, EvaluationOptions options) {
    this.join = join;
    this.seed = options.seed;
    Table table = join.table();
    List<String> columns = options.scores.stream().map(table::columnName).distinct().toList();
    List<String> better = options.higherIsBetter.stream().map(table::columnName).toList();
    if (!columns.containsAll(better)) {
      throw MotionqiException.usage(
          "--higher-is-better names a column that is no --score. Add it.");
    }
    warnings.addAll(join.warnings());
    raters = Ratings.of(join, options.ratings, options.scale, warnings::add);
    raters.stream().filter(Ratings::isAssumed).map(Ratings::description).forEach(warnings::add);
    for (int a = isPooled() ? 1 : 0; a < raters.size(); a++) {
      for (int b = a + 1; b < raters.size(); b++) {
        agreements.add(new RaterAgreement(raters.get(a), raters.get(b), table.rowCount()));
      }
    }
    ColumnValues cells =
        new ColumnValues(
            join,
            IntStream.range(0, table.rowCount()).toArray(),
            options.scale.declared(),
            warnings::add);
    List<double[]> values = columns.stream().map(cells::numbers).toList();
    listOmissions(columns, values);
    ScoreScales scales = new ScoreScales(join, ratings(), columns, values, warnings, omissions);
    scales
        .kinds()
        .forEach(
            (kind, rows) -> {
              for (int s = 0; s < columns.size(); s++) {
                judge(
                    columns.get(s),
                    kind,
                    only(values.get(s), rows),
                    options,
                    better.contains(columns.get(s)));
              }
            });
    if (scores.isEmpty()) {
      throw MotionqiException.badData(
          "2D and 3D scans are judged apart, and neither kind has both passed and failed scans. "
              + ratings().description());
    }
    for (String measure : options.measures) {
      double[] measured = measure(measure, cells);
      scores.forEach(score -> score.fit(measure, measured));
    }
    scores.forEach(this::warnAbout);
    if (table.has(RatedSample.COLUMN) && table.isNumeric(RatedSample.COLUMN)) {
      scores.forEach(this::warnOfSampling);
    }
  }

  private void judge(
      String column,
      String kind,
      double[] values,
      EvaluationOptions options,
      boolean higherIsBetter) {
    long verdicts =
        IntStream.range(0, values.length)
            .filter(row -> Double.isFinite(values[row]))
            .mapToObj(ratings()::qc)
            .flatMap(Optional::stream)
            .distinct()
            .count();
    if (verdicts < 2 && !kind.isEmpty()) {
      warnings.add(
          "'"
              + column
              + "' is not judged on "
              + kind
              + " scans: that takes both passed and failed ones.");
    } else {
      scores.add(
          new ScoreResult(
              column, kind, values, ratings(), join.participantIds(), options, higherIsBetter));
    }
  }

  private static double[] only(double[] values, BitSet rows) {
    return IntStream.range(0, values.length)
        .mapToDouble(row -> rows.get(row) ? values[row] : Double.NaN)
        .toArray();
  }

  /** Compares the scores in joined tables with the ratings in them. */
  public static Evaluation of(Join join, EvaluationOptions options) {
    return new Evaluation(join, options);
  }

  /** The ratings against which the scores are judged. */
  public Ratings ratings() {
    return raters.get(0);
  }

  /**
   * Whether the first ratings are no rater's, but pool the others, as {@code rating} does for
   * {@code rating_ann} and {@code rating_bo} in the table that {@code review} writes.
   */
  public boolean isPooled() {
    List<Ratings> others = raters.subList(1, raters.size());
    return !others.isEmpty()
        && others.stream().allMatch(rater -> rater.column().startsWith(ratings().column() + "_"))
        && IntStream.range(0, join.table().rowCount())
            .allMatch(
                row -> {
                  double[] given =
                      others.stream()
                          .mapToDouble(rater -> rater.severity(row))
                          .filter(Double::isFinite)
                          .sorted()
                          .toArray();
                  return given.length == 0 || given[given.length / 2] == ratings().severity(row);
                });
  }

  /**
   * A result for each score, in the order given; for each of them once more if there are both 2D
   * and 3D scans.
   */
  public List<ScoreResult> scores() {
    return List.copyOf(scores);
  }

  /** The result from which a score's difference is taken: the first for its kind of scan. */
  public ScoreResult firstBeside(ScoreResult score) {
    return scores.stream()
        .filter(other -> other.kind().equals(score.kind()))
        .findFirst()
        .orElseThrow();
  }

  /** The agreement of each pair of raters. */
  public List<RaterAgreement> agreements() {
    return List.copyOf(agreements);
  }

  /** Sentences on how the tables were matched and the ratings read. */
  public List<String> account() {
    List<String> account = new ArrayList<>(join.account());
    raters.forEach(rater -> account.add(rater.description()));
    if (isPooled()) {
      account.add(
          "'"
              + ratings().column()
              + "' pools the raters: it is their median, or the worse of the middle two. The scores are judged against it, and it is not counted as a rater.");
    }
    return account;
  }

  /** The scans without a match, a rating or a score. */
  public List<Omission> omissions() {
    return List.copyOf(omissions);
  }

  /** What users should know before they rely on the results. */
  public List<String> warnings() {
    return warnings.stream().distinct().toList();
  }

  public long seed() {
    return seed;
  }

  /** Writes {@link #FILES} into a folder, replacing them, and records the given options. */
  public void write(Path folder, JsonNode options) {
    OutputFolder.replace(
        folder, FILES.get(0), List.of(), into -> EvaluationFiles.write(this, into, options));
  }

  /** A column, or the mean of the columns that match a pattern, where none of them is missing. */
  private double[] measure(String pattern, ColumnValues cells) {
    Table table = join.table();
    List<String> matching = table.columnsMatching(pattern);
    List<String> columns = matching.isEmpty() || table.has(pattern) ? List.of(pattern) : matching;
    double[] mean = new double[table.rowCount()];
    long zeros = 0;
    boolean negative = false;
    for (String column : columns) {
      double[] values = cells.feature(column);
      Arrays.setAll(mean, row -> mean[row] + values[row] / columns.size());
      zeros += Arrays.stream(values).filter(value -> value == 0).count();
      negative |= Arrays.stream(values).anyMatch(value -> value < 0);
    }
    if (zeros > 0 && !negative) {
      warnings.add(
          "'"
              + pattern
              + "' has values of exactly 0 ("
              + zeros
              + "), which were used as they are."
              + " FreeSurfer writes 0 for a region that it lost; if so, write n/a there.");
    }
    return mean;
  }

  private void listOmissions(List<String> columns, List<double[]> values) {
    List<String> ids = join.rowIds();
    for (int row = 0; row < ids.size(); row++) {
      if (ratings().qc(row).isEmpty()) {
        omissions.add(new Omission(ids.get(row), "no rating in '" + ratings().column() + "'"));
        continue;
      }
      for (int s = 0; s < columns.size(); s++) {
        if (!Double.isFinite(values.get(s)[row])) {
          omissions.add(new Omission(ids.get(row), "no finite value in '" + columns.get(s) + "'"));
        }
      }
    }
    Map<String, Integer> counts =
        new TreeMap<>(Groups.counts(omissions.stream().map(Omission::reason)));
    counts.forEach(
        (reason, count) -> warnings.add("Scans left out with " + reason + ": " + count + "."));
    join.leftOut().forEach(row -> omissions.add(new Omission(row.id(), row.reason())));
    if (join.sharesRows(ratings().column())) {
      warnings.add(
          "The ratings are of people or sessions, not scans, so several scans share one rating.");
    }
  }

  private void warnOfSampling(ScoreResult score) {
    Optional<RatedSample> archive = score.weighted(join.table().numbers(RatedSample.COLUMN));
    if (archive.isEmpty() || archive.get().isWeighted()) {
      warnings.add(
          "The scans were drawn with unequal chances, and the results describe this sample, not its"
              + " archive. "
              + archive
                  .map(curve -> forArchive(score, curve))
                  .orElse("Some have no " + RatedSample.COLUMN + " to allow for that."));
    }
  }

  private static String forArchive(ScoreResult score, RatedSample curve) {
    Estimate auc = curve.auc();
    double threshold = curve.threshold() * (score.higherIsBetter() ? -1 : 1);
    return String.format(
        Locale.ROOT,
        "Weighted by %s, '%s' has an AUC of %.3f (95%% interval %.3f to %.3f) and %s.",
        RatedSample.COLUMN,
        score.name(),
        auc.value(),
        auc.low(),
        auc.high(),
        Double.isNaN(threshold) ? "no useful threshold" : "a balanced threshold of " + threshold);
  }

  private void warnAbout(ScoreResult score) {
    String name = "'" + score.name() + "'";
    if (score.roc().auc().value() < 0.5) {
      warnings.add(
          name
              + " has an AUC below 0.5: it tends to favour the failed scans. It was not flipped."
              + " Check the direction of the ratings"
              + (score.higherIsBetter()
                  ? " and of the score."
                  : "; if a high score means a good scan, add --higher-is-better "
                      + score.column()
                      + "."));
    }
    if (score.roc().best(Roc.Criterion.ACCURACY).failedFlagged() == 0) {
      warnings.add(
          "No threshold of "
              + name
              + " is more accurate than passing every scan. To find failed"
              + " scans with it, take the balanced threshold.");
    }
    if (Math.min(score.scores(Qc.PASS).length, score.scores(Qc.FAIL).length) < FEW_SCANS) {
      warnings.add(
          "With fewer than "
              + FEW_SCANS
              + " passed or failed scans, intervals and thresholds are rough.");
    }
    if (score.participants() < score.count()) {
      warnings.add(
          "Some people have several scans. The AUC's interval and the folds allow for that; the"
              + " rank test and the correlations do not, so their p-values may be too small.");
    }
    if (join.sharesRows(score.column())) {
      warnings.add(name + " is of people or sessions, so several rated scans share one value.");
    }
    if (score.count() != firstBeside(score).count()) {
      warnings.add("The scores cover different scans. Their differences use the scans in common.");
    }
  }
}
