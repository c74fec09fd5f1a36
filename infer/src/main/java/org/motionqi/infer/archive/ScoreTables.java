package org.motionqi.infer.archive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Version;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.datasets.table.TsvWriter;
import org.motionqi.infer.Measure;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.MotionPeak;
import org.motionqi.infer.RegionScore;
import org.motionqi.infer.RoiKind;

/** The columns of {@code scores.tsv} and {@code regions.tsv}. */
final class ScoreTables {
  private ScoreTables() {}

  static TsvWriter scores(Scores scores) {
    boolean sampled = scores.plan().settings().mcSamples() > 0;
    List<Measure> measures =
        Arrays.stream(Measure.values())
            .filter(measure -> sampled || measure != Measure.MOTION_UNCERTAINTY)
            .toList();
    // A column that is all n/a would clash with the real one of a table joined to this.
    boolean sites = scores.rows().stream().anyMatch(row -> row.site().isPresent());
    boolean scanners = scores.rows().stream().anyMatch(row -> row.scanner().isPresent());
    List<Column> columns = new ArrayList<>();
    TsvWriter table = contract(scores, columns);
    table.column(
        "grade",
        "How much motion the score stands for: " + scores.grading().describe(),
        Arrays.stream(MotionGrade.values())
            .collect(Collectors.toMap(MotionGrade::label, MotionGrade::description)));
    columns.add(row -> row.grade().map(MotionGrade::label).orElse(null));
    if (scores.threshold().isPresent()) {
      table.column(
          "flagged",
          "Whether the score is at or above " + scores.threshold().getAsDouble(),
          Map.of("true", "Look at this scan", "false", "Below the threshold"));
      columns.add(row -> row.isScored() ? scores.isFlagged(row) : null);
    }
    table.column("warnings", "Reasons to doubt the score, separated by |");
    columns.add(row -> String.join(" | ", row.warnings()));
    for (Measure measure : measures) {
      table.column(measure.column(), measure.description());
      columns.add(row -> row.measure(measure));
    }
    if (sampled) {
      table.column(
          "uncertainty_map", "The map's SD across dropout samples, relative to this table");
      columns.add(row -> row.uncertaintyMap().orElse(null));
    }
    if (sites) {
      table.column("scan_site", "Where the scan was made, from the data set's own metadata");
      columns.add(row -> row.site().orElse(null));
    }
    if (scanners) {
      table.column("scan_scanner", "The scanner, from the data set's own metadata");
      columns.add(row -> row.scanner().orElse(null));
    }
    table.column(ScoreColumns.MODEL, "The version of the model");
    columns.add(row -> scores.modelVersion());
    acquisition(scores, table, columns);
    table.column(
        ScoreColumns.CHECKSUM, "The checksum of the model's file; several are joined by +");
    columns.add(row -> scores.plan().settings().modelChecksum());
    table.column("peak_lobe", "The lobe in which the ROI shows most motion");
    columns.add(row -> row.peak().map(MotionPeak::lobe).orElse(null));
    table.column("peak_slice", "The slice that shows it, counted from 1 in the file's order");
    columns.add(row -> row.peak().map(MotionPeak::sliceName).orElse(null));
    table.column("scan_voxel", "The sides of the scan's voxels, in ascending order");
    columns.add(row -> row.voxelSize().orElse(null));
    table.column(
        ScoreColumns.KIND, "3D, or 2D if the slices are thick. Their scores have different scales");
    columns.add(row -> row.kind().map(Grading::name).orElse(null));
    for (ScoreRow row : scores.rows()) {
      List<@Nullable Object> cells = new ArrayList<>();
      columns.forEach(column -> cells.add(column.of(row)));
      table.row(cells);
    }
    return table;
  }

  /** The contrast, and the columns that only some tables need. */
  private static void acquisition(Scores scores, TsvWriter table, List<Column> columns) {
    table.column(
        "contrast",
        "As the scan's name, its sidecar or --contrasts states it, and otherwise T1w; compare scores only within one",
        Arrays.stream(ImageContrast.values())
            .collect(Collectors.toMap(ImageContrast::label, ImageContrast::description)));
    columns.add(row -> row.contrast().label());
    if (scores.rows().stream().anyMatch(row -> row.contrast() != ImageContrast.T1W)) {
      table.column(
          "contrast_validation",
          "On what images of this contrast the model was tested",
          TableWarnings.VALIDATIONS);
      columns.add(row -> TableWarnings.validation(scores.plan().settings(), row));
    }
    if (scores.rows().stream().anyMatch(row -> row.fileCount() > 1)) {
      table.column("echo_files", "The number of files, from source on, whose echoes were combined");
      columns.add(ScoreRow::fileCount);
    }
    if (scores.rows().stream()
        .anyMatch(row -> row.isScored() && !row.motionqiVersion().equals(Version.current()))) {
      table.column("motionqi_version", "The release that found the brain and scored the scan");
      columns.add(ScoreRow::motionqiVersion);
    }
  }

  /** The columns that scripts may rely on. */
  private static TsvWriter contract(Scores scores, List<Column> columns) {
    Collections.<Column>addAll(
        columns,
        ScoreRow::scanId,
        ScoreRow::participantId,
        ScoreRow::source,
        ScoreRow::motionScore,
        row -> scores.roiKind().label(),
        ScoreRow::roiMm3,
        row -> row.map().orElse(null),
        row -> row.roiMask().orElse(null),
        row -> row.isScored() ? "ok" : "failed",
        ScoreRow::message);
    return new TsvWriter()
        .column("scan_id", "The file's name less its extension, made unique")
        .column("participant_id", "The person")
        .column("source", "The scan's file")
        .column("motion_score", "The mean of the motion map over the ROI, from 0 (still) to 1")
        .column(
            "roi",
            "The kind of ROI; scores of different kinds cannot be compared",
            Arrays.stream(RoiKind.values())
                .collect(Collectors.toMap(RoiKind::label, RoiKind::description)))
        .column("roi_mm3", "The volume of the ROI", "mm^3")
        .column("map", "The probability of motion in each voxel, relative to this table")
        .column("roi_mask", "The ROI, relative to this table")
        .column("status", "The outcome", Map.of("ok", "Scored", "failed", "No score; see message"))
        .column("message", "The cause of a failure, and its remedy");
  }

  /** The scores that earlier releases saved, for a folder whose table does not have them. */
  static TsvWriter earlier(List<ScoreRow> rows, Settings settings) {
    TsvWriter table =
        new TsvWriter()
            .column("scan_id", "The scan, as in scores.tsv")
            .column("participant_id", "The person")
            .column("source", "The scan's file")
            .column("motion_score", "The score that the earlier release gave")
            .column(ScoreColumns.MODEL, "The version of the model")
            .column("motionqi_version", "The release that scored the scan");
    for (ScoreRow row : rows) {
      table.row(
          List.of(
              row.scanId(),
              row.participantId(),
              row.source(),
              row.motionScore(),
              settings.modelVersion(),
              row.motionqiVersion()));
    }
    return table;
  }

  /** One row for each scan that has a segmentation, and one column for each region. */
  static TsvWriter regions(Scores scores) {
    List<String> names =
        scores.rows().stream()
            .flatMap(row -> row.regions().stream().map(RegionScore::region))
            .distinct()
            .toList();
    TsvWriter table =
        new TsvWriter()
            .column("scan_id", "The scan, as in scores.tsv")
            .column("participant_id", "The person");
    names.forEach(name -> table.column("motion_" + name, "The mean of the motion map in " + name));
    table.column("model_version", "The version of the model; run.json has its checksum");
    for (ScoreRow row : scores.rows()) {
      if (!row.regions().isEmpty()) {
        Map<String, Double> byName =
            row.regions().stream()
                .collect(Collectors.toMap(RegionScore::region, RegionScore::motionScore));
        List<@Nullable Object> cells = new ArrayList<>(List.of(row.scanId(), row.participantId()));
        names.forEach(name -> cells.add(byName.get(name)));
        cells.add(scores.modelVersion());
        table.row(cells);
      }
    }
    return table;
  }

  @FunctionalInterface
  private interface Column {
    @Nullable Object of(ScoreRow row);
  }
}
