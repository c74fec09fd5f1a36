package org.motionqi.report.score;

import static j2html.TagCreator.b;
import static j2html.TagCreator.div;
import static j2html.TagCreator.h3;
import static j2html.TagCreator.p;
import static j2html.TagCreator.span;

import j2html.tags.specialized.DivTag;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.motionqi.core.Disk;
import org.motionqi.core.Plural;
import org.motionqi.infer.MotionGrade;
import org.motionqi.infer.archive.Grading;
import org.motionqi.infer.archive.ScoreRow;
import org.motionqi.infer.archive.Scores;
import org.motionqi.model.Geometry;
import org.motionqi.report.html.Page;
import org.motionqi.report.html.Picture;
import org.motionqi.report.html.Section;

/** The report's first section: the worst scans, each beside a reference scan of every grade. */
final class ScansToCheck {
  private static final int MOST_SHOWN = 12;
  private static final int SHOWN_WITHOUT_GRADES = 3;

  /** With fewer scans of a grade, none of them is typical, and a simulated one is shown. */
  private static final int FEWEST_FOR_REFERENCE = 3;

  /** A picture that the style sheet holds once, however often it is shown. */
  private record Reference(String styleClass, String caption) {}

  private final Page page;
  private final Scores scores;
  private final List<ScoreRow> ranked;
  private final Map<List<Object>, Reference> references = new HashMap<>();

  private ScansToCheck(Page page, Scores scores, List<ScoreRow> scored) {
    this.page = page;
    this.scores = scores;
    ranked =
        scored.stream()
            .sorted(
                Comparator.comparingDouble(ScoreRow::severity)
                    .reversed()
                    .thenComparing(ScoreRow::scanId))
            .toList();
  }

  static void add(Page page, Scores scores, List<ScoreRow> scored) {
    new ScansToCheck(page, scores, scored).add(page.section("Scans to check"));
  }

  /** Whether a scan is graded mild or severe, or lies above the user's threshold. */
  static boolean needsCheck(ScoreRow row, Scores scores) {
    return row.grade().filter(grade -> grade != MotionGrade.NONE).isPresent()
        || scores.isFlagged(row);
  }

  /** Such as {@code Most motion: left frontal lobe, slice axial 87 of 160}; may be empty. */
  static String place(ScoreRow row) {
    return row.peak()
        .map(
            peak ->
                "Most motion: "
                    + (peak.lobe() == null ? "" : peak.lobe().replaceFirst(" .*", "$0 lobe") + ", ")
                    + peak.sliceName().replaceFirst(" ", " slice ")
                    + ".")
        .orElse("");
  }

  private void add(Section section) {
    List<ScoreRow> wanted = ranked.stream().filter(row -> needsCheck(row, scores)).toList();
    List<ScoreRow> ungraded = ranked.stream().filter(row -> row.grade().isEmpty()).toList();
    if (!wanted.isEmpty()) {
      section.text(
          Plural.count(wanted.size(), "scan")
              + " to check, worst first. Look for ripples that run parallel to the skull, and for"
              + " blur or doubled edges."
              + (wanted.stream().anyMatch(row -> row.kind().equals(Optional.of(Geometry.SLICES)))
                  ? " In 2D scans, also look for faint copies of the scalp across the brain."
                  : "")
              + " Grades: "
              + scores.grading().describe()
              + ".");
      wanted.stream().limit(MOST_SHOWN).forEach(row -> section.add(card(row)));
      if (wanted.size() > MOST_SHOWN) {
        section.text(
            "These are the worst " + MOST_SHOWN + ". For all, show 'to check' under All scans.");
      }
    } else if (ungraded.size() < ranked.size()) {
      section.success(
          (ungraded.isEmpty() ? "No scan" : "No graded scan")
              + " needs checking: all are graded none. Grades: "
              + scores.grading().describe()
              + ".");
    }
    if (!ungraded.isEmpty()) {
      section.note(
          "Without a grade: "
              + Plural.count(ungraded.size(), "scan")
              + ". The model has no thresholds that hold for them, so the highest scores among them"
              + "  follow.");
      ungraded.stream()
          .filter(row -> !needsCheck(row, scores))
          .limit(SHOWN_WITHOUT_GRADES)
          .forEach(row -> section.add(card(row)));
    }
    section.note(
        "To see how well the score serves your data, rate some scans blind with 'motionqi review"
            + " FOLDER -o OUT'. That also gives thresholds for the grades that suit your scanner.");
  }

  private DivTag card(ScoreRow row) {
    String grade = row.grade().map(MotionGrade::label).orElse("ungraded");
    DivTag card =
        div(
                h3(row.scanId().contains(row.participantId())
                        ? row.scanId()
                        : row.participantId() + ": " + row.scanId())
                    .withTitle(row.source().toString()),
                p(span(grade).withClasses("grade", grade))
                    .withText(
                        " "
                            + row.type()
                            + ", score "
                            + ScoreReport.fixed(row.motionScore())
                            + ". "
                            + place(row)))
            .withClass("check");
    row.warnings().forEach(warning -> card.with(p(warning).withClass("caution")));
    closeUp(row)
        .ifPresent(
            picture -> {
              DivTag own = div(Picture.img(picture, "Close-up of " + row.scanId()), b("This scan"));
              DivTag all = div(own).withClass("close-ups");
              for (MotionGrade each : MotionGrade.values()) {
                Reference reference =
                    references.computeIfAbsent(
                        List.of(row.type(), each), unused -> reference(row, each));
                all.with(
                    div(
                        div()
                            .withClasses("reference", reference.styleClass())
                            .attr("role", "img")
                            .attr("aria-label", "A scan of grade " + each.label()),
                        span(b(each.label())).withText(": " + reference.caption())));
              }
              card.with(all);
            });
    return card;
  }

  /**
   * The archive's middle scan of a grade and of the same type, or else of the same kind, or else a
   * simulated one. Those are close-ups of one slice of {@code Phantom} 1: still, and nodding by 2
   * and by 7 degrees, in 3D and as a fast spin echo.
   */
  private Reference reference(ScoreRow beside, MotionGrade grade) {
    List<ScoreRow> ofKind =
        ranked.stream()
            .filter(
                row -> row.kind().equals(beside.kind()) && row.grade().equals(Optional.of(grade)))
            .toList();
    List<ScoreRow> ofType =
        ofKind.stream().filter(row -> row.contrast() == beside.contrast()).toList();
    List<ScoreRow> alike = ofType.size() >= FEWEST_FOR_REFERENCE ? ofType : ofKind;
    if (alike.size() >= FEWEST_FOR_REFERENCE) {
      ScoreRow typical = alike.get(alike.size() / 2);
      Optional<byte[]> picture = closeUp(typical);
      if (picture.isPresent()) {
        return keep(
            picture.get(),
            typical.scanId()
                + ", "
                + typical.type()
                + ", "
                + ScoreReport.fixed(typical.motionScore()));
      }
    }
    Geometry kind = beside.kind().orElse(Geometry.VOLUME);
    return keep(
        Disk.resource(ScansToCheck.class, grade.label() + "-" + kind + ".jpg"),
        "a simulated " + Grading.name(kind) + " T1w head");
  }

  private Reference keep(byte[] picture, String caption) {
    String name = "reference-" + references.size();
    page.style("." + name + "{background-image:url(" + Picture.dataUri(picture) + ")}");
    return new Reference(name, caption);
  }

  private Optional<byte[]> closeUp(ScoreRow row) {
    return row.closeUp()
        .map(file -> ScanList.read(scores.folder().resolve(file)))
        .filter(bytes -> bytes.length > 0);
  }
}
