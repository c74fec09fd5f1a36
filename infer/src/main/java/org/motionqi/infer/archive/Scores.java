package org.motionqi.infer.archive;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.RoiKind;

/** The results of a job, or of the part of it that one run did. */
public final class Scores {
  private final Path folder;
  private final Plan plan;
  private final List<ScoreRow> rows;
  private final Grading grading;
  private final int keptCount;

  Scores(Path folder, Plan plan, List<ScoreRow> rows, int keptCount) {
    this.folder = folder;
    this.plan = plan;
    this.rows = ScoreRow.ofOneRelease(rows);
    grading = plan.grading().onlyFor(ScoreRow.kinds(this.rows));
    this.keptCount = keptCount;
  }

  /** The output folder. */
  public Path folder() {
    return folder;
  }

  /** Where {@code scores.tsv} is. A shard leaves it to the merge to write. */
  public Path table() {
    return folder.resolve(Store.TABLE);
  }

  /** Where {@code report.html} is, if the job had a {@link Reporter}. */
  public Path report() {
    return folder.resolve(Store.REPORT);
  }

  /** One row for each scan, in the order of the inputs. */
  public List<ScoreRow> rows() {
    return rows;
  }

  /** The number of scans with no score. */
  public int failedCount() {
    return (int) rows.stream().filter(row -> !row.isScored()).count();
  }

  /** The number of scans whose earlier results were still current, and were not scored again. */
  public int keptCount() {
    return keptCount;
  }

  /** The one kind of ROI of all rows. */
  public RoiKind roiKind() {
    return plan.settings().roi();
  }

  /** The model's version; several different ones are joined by plus signs. */
  public String modelVersion() {
    return plan.settings().modelVersion();
  }

  /** The thresholds behind the grades. */
  public Grading grading() {
    return grading;
  }

  /** The number of scans with a grade. */
  public long count(MotionGrade grade) {
    return rows.stream().filter(row -> row.grade().equals(Optional.of(grade))).count();
  }

  /** The score from which scans are flagged, if one was given. */
  public OptionalDouble threshold() {
    return plan.threshold() == null ? OptionalDouble.empty() : OptionalDouble.of(plan.threshold());
  }

  /** Whether a row's score is at or above the threshold. */
  public boolean isFlagged(ScoreRow row) {
    return row.motionScore() >= threshold().orElse(Double.NaN);
  }

  /** What readers must know of the table as a whole, as sentences; usually none. */
  public List<String> cautions() {
    return TableWarnings.of(plan, rows);
  }

  /** How many files and folders the search passed over, by what they are. */
  public Map<String, Integer> skipped() {
    return new TreeMap<>(plan.skipped());
  }

  /** How the scores were made, as labels and values for readers. */
  public Map<String, String> provenance() {
    Settings settings = plan.settings();
    Map<String, String> facts = new LinkedHashMap<>();
    facts.put("Model", modelVersion());
    facts.put(
        "Model SHA-256",
        settings.models().stream().map(Settings.Model::sha256).collect(Collectors.joining(", ")));
    facts.put("ROI", settings.roi() == RoiKind.FILE ? plan.roiOption() : settings.roi().label());
    facts.put("Grades", grading().describe());
    facts.put("Dropout samples", String.valueOf(settings.mcSamples()));
    facts.put("Tile overlap", String.valueOf(settings.overlap()));
    facts.put("Seed", String.valueOf(settings.seed()));
    return facts;
  }

  Plan plan() {
    return plan;
  }
}
