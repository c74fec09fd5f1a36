package org.motionqi.infer.archive;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.motionqi.core.Version;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.infer.Measure;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.MotionPeak;
import org.motionqi.infer.RegionScore;
import org.motionqi.infer.archive.ScanFiles.Product;
import org.motionqi.model.Geometry;
import org.motionqi.model.network.Precision;

/** One row of {@code scores.tsv}. Numbers are NaN for a scan that failed. */
public final class ScoreRow {
  private final Entry scan;
  private final SavedOutcome saved;
  private final Plan plan;

  ScoreRow(Entry scan, SavedOutcome saved, Plan plan) {
    this.scan = scan;
    this.saved = saved;
    this.plan = plan;
  }

  /**
   * The rows, with the scores of one release alone: this one, or else the newest among them.
   * Releases find the brain in different ways, so the other rows count as not scored.
   */
  static List<ScoreRow> ofOneRelease(List<ScoreRow> rows) {
    Comparator<String> newest =
        Comparator.<String, Boolean>comparing(Version.current()::equals)
            .thenComparing(Comparator.naturalOrder());
    String release =
        rows.stream()
            .filter(ScoreRow::isScored)
            .map(ScoreRow::motionqiVersion)
            .max(newest)
            .orElse("");
    return rows.stream()
        .map(
            row ->
                row.isScored() && !row.motionqiVersion().equals(release)
                    ? new ScoreRow(row.scan, row.saved.outdated(row.scan), row.plan)
                    : row)
        .toList();
  }

  /** The kinds by whose thresholds some rows are graded. */
  static Set<Geometry> kinds(List<ScoreRow> rows) {
    return rows.stream()
        .filter(ScoreRow::isScored)
        .map(row -> Grading.kindOf(row.saved))
        .collect(Collectors.toSet());
  }

  /** The scan's name, which is unique in the table and safe as a file name. */
  public String scanId() {
    return scan.scanId();
  }

  public String participantId() {
    return scan.participantId();
  }

  /** The scan's absolute path; that of its first echo, if each has a file. */
  public Path source() {
    return scan.imagePath();
  }

  /** The number of files whose echoes were combined; usually 1. */
  int fileCount() {
    return scan.files().size();
  }

  /** The contrast that the scan's name, its sidecar or the job states; otherwise T1w. */
  public ImageContrast contrast() {
    return scan.contrastOrT1w();
  }

  /** The release that scored the scan. */
  public String motionqiVersion() {
    return saved.motionqiVersion();
  }

  Precision precision() {
    return saved.precision();
  }

  public Optional<String> site() {
    return Optional.ofNullable(scan.site());
  }

  public Optional<String> scanner() {
    return Optional.ofNullable(scan.scanner());
  }

  /** Whether the scan has a score; if not, {@link #message} says why. */
  public boolean isScored() {
    return saved.scored();
  }

  /** The file, the cause and the remedy of a failure; otherwise empty. */
  public String message() {
    return saved.message();
  }

  /** The mean of the motion map over the ROI. */
  public double motionScore() {
    return saved.motionScore();
  }

  /** The grade; empty if there is no score, or no threshold that holds for the scan. */
  public Optional<MotionGrade> grade() {
    return plan.grading().of(saved);
  }

  /**
   * The score on a scale that 2D and 3D scans share, for ranking: the grade mild begins at 1, and
   * severe at 2.
   */
  public double severity() {
    return plan.grading().severity(saved);
  }

  /** Whether the scan is 3D or 2D; empty if it has no score, or one of an earlier release. */
  public Optional<Geometry> kind() {
    return Optional.ofNullable(saved.kind());
  }

  /** Such as {@code 2D FLAIR}. Scores can be compared among the scans that agree in this. */
  public String type() {
    return kind().map(kind -> Grading.name(kind) + " ").orElse("") + contrast().label();
  }

  /** Where the ROI shows most motion. */
  public Optional<MotionPeak> peak() {
    return Optional.ofNullable(saved.peak());
  }

  /** Such as {@code 0.9 x 0.9 x 5.0 mm}, which tells most protocols apart. */
  public Optional<String> voxelSize() {
    return Optional.ofNullable(saved.voxelSize());
  }

  public double roiMm3() {
    return saved.roiMm3();
  }

  /** A further number; NaN where it cannot be had. */
  public double measure(Measure measure) {
    return saved.measures().getOrDefault(measure, Double.NaN);
  }

  /** The score in each region of the scan's segmentation; empty without one. */
  public List<RegionScore> regions() {
    return List.copyOf(saved.regions());
  }

  /** Reasons to doubt the score, as sentences. */
  public List<String> warnings() {
    return List.copyOf(saved.warnings());
  }

  /** The motion map's path within the output folder, with forward slashes, if it was written. */
  public Optional<String> map() {
    return file(Product.MAP);
  }

  /** Likewise the ROI mask. */
  public Optional<String> roiMask() {
    return file(Product.ROI);
  }

  /** Likewise the uncertainty map. */
  public Optional<String> uncertaintyMap() {
    return file(Product.UNCERTAINTY);
  }

  /** Likewise the picture that the {@link Reporter} made. */
  public Optional<String> preview() {
    return file(Product.PREVIEW);
  }

  /** Likewise its close-up. */
  public Optional<String> closeUp() {
    return file(Product.CLOSE_UP);
  }

  private Optional<String> file(Product product) {
    return saved.fileBytes().containsKey(product)
        ? Optional.of(plan.settings().layout().path(scan.scanId(), product))
        : Optional.empty();
  }
}
