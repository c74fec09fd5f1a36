package org.motionqi.report.demo;

import static j2html.TagCreator.a;
import static j2html.TagCreator.p;
import static j2html.TagCreator.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.motionqi.annotations.phantom.Cohort;
import org.motionqi.annotations.phantom.Phantom;
import org.motionqi.core.Json;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.imaging.io.Images;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.report.html.Chart;
import org.motionqi.report.html.Figure;
import org.motionqi.report.html.HtmlTable;
import org.motionqi.report.html.Numbers;
import org.motionqi.report.html.Page;
import org.motionqi.report.html.Section;
import org.motionqi.report.html.Slices;
import org.motionqi.train.demo.DemoData;

/** Sets what {@code score} and {@code analyze} found in the synthetic study beside the truth. */
public final class DemoReport {
  private final DemoData data;
  private final Join people;
  private final Table results;
  private final Table patients;
  private final JsonNode analysis;

  /** Reads the folders {@code scores} and {@code analysis} within a folder. */
  public DemoReport(DemoData data, Path folder) {
    this.data = data;
    people =
        Tables.join(
            List.of(
                data.participants(),
                data.truth(),
                folder.resolve("scores/scores.tsv"),
                folder.resolve("analysis/weights.tsv")));
    Table all = Tables.read(folder.resolve("analysis/results.tsv"));
    results = rowsOf(all, false);
    patients = rowsOf(all, true);
    analysis = Json.read(folder.resolve("analysis/analysis.json"));
  }

  /** The rows of the patients' contrast, or the rest: those of age, under any name. */
  private static Table rowsOf(Table all, boolean ofPatients) {
    return all.select(
        IntStream.range(0, all.rowCount())
            .filter(row -> "patients".equals(all.text(row, "contrast")) == ofPatients)
            .toArray());
  }

  /** The main findings, as sentences. */
  public List<String> findings() {
    List<String> findings = new ArrayList<>();
    if (patients.rowCount() > 0) {
      findings.add("Patients only move more, so any finding is false: " + counts(patients));
      findings.add("Age truly thins the cortex: " + counts(results));
    }
    findings.addAll(ageFindings());
    return findings;
  }

  private static String counts(Table contrast) {
    return String.format(
        Locale.ROOT,
        "%d of %d regions differ at FDR 0.05, and %d beyond motion.",
        significant(contrast, "q_fdr"),
        contrast.rowCount(),
        significant(contrast, "q_fdr_beyond_motion"));
  }

  private static long significant(Table contrast, String column) {
    return Arrays.stream(contrast.numbers(column)).filter(q -> q <= InferenceOptions.ALPHA).count();
  }

  private List<String> ageFindings() {
    return List.of(
        "Age effect on thickness: "
            + Numbers.fixed(10 * mean("effect"), 3)
            + " mm a decade (mean of "
            + results.rowCount()
            + " regions). The same crude measure gives "
            + Numbers.fixed(10 * stillEffect(), 3)
            + " on the same heads kept still, and the truth is "
            + Numbers.fixed(10 * Cohort.THINNING_MM_PER_YEAR, 3)
            + ".",
        "Its mean t: "
            + Numbers.fixed(mean("statistic_ols"), 1)
            + " without weights, "
            + Numbers.fixed(mean("statistic"), 1)
            + " with them.",
        "Share of the differences in noise between scans that the motion score explains (R2): "
            + Numbers.fixed(analysis.path("global_r2_ols").asDouble(Double.NaN), 2)
            + " without weights, "
            + Numbers.fixed(analysis.path("global_r2_wls").asDouble(Double.NaN), 2)
            + " with them.");
  }

  /** The least-squares slope on age of the thickness that was measured without motion. */
  private double stillEffect() {
    double[] age = people.table().numbers("age");
    double[] mm = people.table().numbers("still_measured_mm");
    double meanAge = Arrays.stream(age).average().orElse(Double.NaN);
    return IntStream.range(0, age.length).mapToDouble(i -> (age[i] - meanAge) * mm[i]).sum()
        / Arrays.stream(age).map(years -> Math.pow(years - meanAge, 2)).sum();
  }

  private double mean(String column) {
    return Arrays.stream(results.numbers(column)).average().orElse(Double.NaN);
  }

  /** Writes the page, which belongs in the same folder, with the commands that were run. */
  public void write(Path file, List<String> commands, long seed) {
    Table table = people.table();
    double[] score = table.numbers("motion_score");
    double[] severity = table.numbers("severity_mm");
    Page page =
        Page.titled("Demonstration")
            .lead(table.rowCount() + " synthetic head phantoms, scored and analysed")
            .provenance("Seed", Long.toString(seed));
    page.top()
        .note(
            "Everything here is synthetic. The heads are drawn from ellipsoids, and their"
                + " motion is simulated. This shows how motionqi works, not how well it does on real scans.")
        .list(findings())
        .add(
            p(
                text("The reports that your own study would get: "),
                a("motion scores").withHref("scores/report.html"),
                text(" and "),
                a("weighted analysis").withHref("analysis/report.html"),
                text(".")));
    page.section("The score against the true motion")
        .text(
            "The phantoms nod by different amounts, whatever their age. The network sees only the images.")
        .figure(examples(severity, score))
        .figure(
            Chart.of("True severity (mm)", "Motion score")
                .points("", severity, score)
                .figure("Each dot is a scan."),
            Chart.of("Motion score", "Weight")
                .logY()
                .points("", score, table.numbers("weight"))
                .figure("The weights that REML found from the scores and the residuals."));
    weighting(page.section("The age effect with and without weights"));
    if (patients.rowCount() > 0) {
      page.section("A false finding and a true one")
          .text(
              "Motion makes the cortex measure thinner, and weights do nothing about that. The test"
                  + " beyond motion allows for it. Each dot is a region; those above the rule are findings.")
          .figure(
              evidence(patients, "Patients against controls: no true difference."),
              evidence(results, "Age: a true effect."));
    }
    page.section("Do the same with your scans")
        .text("The demonstration ran these two commands.")
        .code(String.join("\n\n", commands));
    page.write(file);
  }

  private static Figure evidence(Table contrast, String caption) {
    double[] regions = IntStream.rangeClosed(1, contrast.rowCount()).asDoubleStream().toArray();
    Function<String, double[]> strength =
        column -> Arrays.stream(contrast.numbers(column)).map(q -> -Math.log10(q)).toArray();
    return Chart.of("Region", "−log₁₀ q")
        .points("With weights", regions, strength.apply("q_fdr"))
        .points("Beyond motion", regions, strength.apply("q_fdr_beyond_motion"))
        .horizontalRule(-Math.log10(InferenceOptions.ALPHA), "FDR 0.05")
        .figure(caption);
  }

  private Figure[] examples(double[] severity, double[] score) {
    List<Integer> order =
        IntStream.range(0, severity.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> severity[i]))
            .toList();
    return IntStream.of(order.get(0), order.get(order.size() - 1))
        .mapToObj(
            row -> {
              String id = people.participantIds().get(row);
              String caption =
                  id
                      + ": severity "
                      + Numbers.fixed(severity[row], 2)
                      + " mm, score "
                      + Numbers.fixed(score[row], 3);
              Slices slices =
                  Slices.of(Images.read(data.scan(id))).window(0, 1.4 * Phantom.WHITE_MATTER);
              return Figure.of(caption, slices.height(190).threePlanes().img(caption));
            })
        .toArray(Figure[]::new);
  }

  private void weighting(Section section) {
    double[] ols = results.numbers("statistic_ols");
    double[] wls = results.numbers("statistic");
    double[] ends = {Arrays.stream(ols).min().orElse(0), 0};
    section
        .text(
            "Cortical thickness was measured on the images, so artefacts add error to it. Noisy scans"
                + " count for less, and none is left out. Weights do not remove the bias of a measure.")
        .figure(
            Chart.of("t without weights", "t with weights")
                .guide(ends, ends)
                .points("", ols, wls)
                .figure(
                    "Each dot is a region. Below the line, weights strengthen the evidence of thinning."));
    HtmlTable table = HtmlTable.of("Region", "mm a decade", "t without weights", "t with weights");
    double[] effect = results.numbers("effect");
    for (int row = 0; row < results.rowCount(); row++) {
      table.row(String.valueOf(results.text(row, "feature")), 10 * effect[row], ols[row], wls[row]);
    }
    section.details("Every region").table(table);
  }
}
