package org.motionqi.report.score;

import static j2html.TagCreator.div;
import static j2html.TagCreator.p;
import static j2html.TagCreator.rawHtml;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import j2html.tags.specialized.DivTag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import org.motionqi.core.Json;
import org.motionqi.infer.Measure;
import org.motionqi.infer.archive.ScoreRow;
import org.motionqi.infer.archive.Scores;
import org.motionqi.report.html.ColorScale;
import org.motionqi.report.html.Page;
import org.motionqi.report.html.Picture;

/**
 * The ranked scans. The page carries every row as data, and its script shows a few at a time. The
 * pictures that the page holds stand in a plain list, which is what a reader without scripts sees.
 */
final class ScanList {
  /** Keeps the page small enough to open at once and to send by mail. */
  private static final long MOST_PICTURE_BYTES = 12L << 20;

  private ScanList() {}

  static void add(Page page, Scores scores) {
    List<ScoreRow> ranked =
        scores.rows().stream()
            .sorted(
                Comparator.comparingDouble((ScoreRow row) -> row.isScored() ? -row.severity() : 1)
                    .thenComparing(ScoreRow::scanId))
            .toList();
    ArrayNode rows = Json.mapper().createArrayNode();
    DivTag plain = div().withId("plain-list");
    long bytes = 0;
    boolean beside = false;
    for (ScoreRow row : ranked) {
      ObjectNode json = describe(rows.addObject(), row, scores);
      if (row.preview().isEmpty()) {
        continue;
      }
      json.put("preview", row.preview().get());
      byte[] picture =
          bytes < MOST_PICTURE_BYTES
              ? read(scores.folder().resolve(row.preview().get()))
              : new byte[0];
      bytes += picture.length;
      beside |= picture.length == 0;
      if (picture.length > 0) {
        String caption = row.scanId() + ": " + ScoreReport.fixed(row.motionScore());
        plain.with(
            div(p(caption), div(Picture.img(picture, "Three planes")).withClass("planes"))
                .withData("row", String.valueOf(rows.size() - 1)));
      }
    }
    var section = page.section("All scans");
    if (beside) {
      section.note(
          "This file holds the pictures of the highest scores. The others are read from the"
              + " previews folder: keep it beside the report.");
    }
    section
        .add(ColorScale.probability().bar("Probability of motion; the ROI is outlined in cyan"))
        .add(rawHtml(Page.resource(ScanList.class, "scans.html")))
        .add(plain);
    page.style(Page.resource(ScanList.class, "scans.css"))
        .data("scan-data", rows.toString())
        .script(Page.resource(ScanList.class, "scans.js"));
  }

  private static ObjectNode describe(ObjectNode json, ScoreRow row, Scores scores) {
    json.put("id", row.scanId())
        .put("participant", row.participantId())
        .put("source", row.source().toString());
    row.site().ifPresent(site -> json.put("site", site));
    row.scanner().ifPresent(scanner -> json.put("scanner", scanner));
    row.warnings().forEach(json.putArray("warnings")::add);
    if (!row.isScored()) {
      return json.put("message", row.message());
    }
    json.put("severity", row.severity())
        .put("score", row.motionScore())
        .put("type", row.type())
        .put("roi_ml", Math.round(row.roiMm3() / 1000));
    row.grade().ifPresent(grade -> json.put("grade", grade.label()));
    row.voxelSize().ifPresent(size -> json.put("voxel", size));
    row.closeUp().ifPresent(file -> json.put("close_up", file));
    if (ScansToCheck.needsCheck(row, scores)) {
      json.put("check", true).put("place", ScansToCheck.place(row));
    }
    if (scores.isFlagged(row)) {
      json.put("flagged", true);
    }
    for (Measure measure : Measure.values()) {
      if (Double.isFinite(row.measure(measure))) {
        json.put(measure.column(), (float) row.measure(measure));
      }
    }
    return json;
  }

  /** A picture that has been deleted is no reason to go without the report. */
  static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      return new byte[0];
    }
  }
}
