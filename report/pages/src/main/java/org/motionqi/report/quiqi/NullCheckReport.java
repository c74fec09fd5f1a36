package org.motionqi.report.quiqi;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.motionqi.core.Groups;
import org.motionqi.core.Version;
import org.motionqi.quiqi.inference.FalsePositiveRate;
import org.motionqi.quiqi.inference.FalsePositiveRate.Level;
import org.motionqi.quiqi.inference.FalsePositiveRate.Tail;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.study.AnalysisOptions;
import org.motionqi.quiqi.study.Study;
import org.motionqi.quiqi.validation.NullCheckResult;
import org.motionqi.quiqi.validation.NullCheckResult.Measurement;
import org.motionqi.report.html.CategoryChart;
import org.motionqi.report.html.HtmlTable;
import org.motionqi.report.html.Numbers;
import org.motionqi.report.html.Page;
import org.motionqi.report.html.Section;

/** The report of the false-positive rates measured on a study's own data. */
public final class NullCheckReport {
  private NullCheckReport() {}

  /** Writes one self-contained HTML file, atomically. */
  public static void write(NullCheckResult result, Path file) {
    Study study = result.study();
    Page page =
        StudyParts.page("False-positive rates", study, study.featureSets())
            .provenance("--repeats", Integer.toString(result.repeats()));
    List<String> methods =
        result.measurements().stream().map(Measurement::method).distinct().toList();
    for (String method : methods) {
      if (result.of(method).stream().anyMatch(result::isInflated)) {
        page.top()
            .warning(
                result.summary(method)
                    + " Such rates have a star below. Do not rely on this method for designs like those.");
      } else {
        page.top().success(result.summary(method));
      }
    }
    result
        .motionSummary()
        .ifPresent(
            text -> {
              if (result.motionGroups().stream().anyMatch(result::isInflated)) {
                page.top()
                    .warning(
                        text
                            + " Motion biases these data, so rely on a test that has no star below.");
              } else {
                page.top().success(text);
              }
            });
    page.top().text(legend(result));
    StudyParts.addWarnings(page, result.warnings());
    Map<String, List<Measurement>> parts = new LinkedHashMap<>();
    for (Measurement m : result.measurements()) {
      String heading = (m.mask().isEmpty() ? "" : m.mask() + ": ") + describe(m.rate().level());
      parts.computeIfAbsent(heading, key -> new ArrayList<>()).add(m);
    }
    parts.forEach(
        (heading, part) -> {
          // Random fields test each direction and resampling both, so their rates do not pair up.
          Section section = page.section(heading);
          Set<String> sided =
              part.stream()
                  .filter(m -> m.rate().tail() != Tail.EITHER)
                  .map(Measurement::method)
                  .collect(Collectors.toSet());
          Groups.by(part, m -> sided.contains(m.method()))
              .values()
              .forEach(alike -> addRates(section, result, alike));
        });
    if (!result.motionGroups().isEmpty()) {
      HtmlTable table = HtmlTable.of("Test", "Repeats with any finding (95% interval)");
      for (Measurement m : result.motionGroups()) {
        table.row(
            (m.mask().isEmpty() ? "" : m.mask() + ": ") + m.method().replace('_', ' '),
            cell(result, m));
      }
      page.section("Groups that differ in motion")
          .text(
              "Half of the people were drawn at random, those with a higher index more often. They"
                  + " differ by motion alone, so every finding is false. The groups follow the index"
                  + " and not the true motion, so this cannot show a bias that the index misses.")
          .table(table);
    }
    Section described = page.section("Methods");
    methods(result).addTo(described);
    described
        .heading("How the repeats were made")
        .list(result.notes().stream().filter(note -> !study.notes().contains(note)).toList());
    StudyParts.addData(page.section("Details"), study, study.featureSets(), study.notes());
    page.write(file);
  }

  /** What the names of the methods stand for. */
  private static String legend(NullCheckResult result) {
    AnalysisOptions options = result.study().options();
    String text = "OLS is ordinary least squares, with equal weights and no resampling.";
    if (!result.of(NullCheckResult.WLS).isEmpty()) {
      text +=
          " WLS is weighted least squares as in the main analysis"
              + (options.trustsVariances() ? "" : ", with sandwich standard errors")
              + (options.trustsVariances() || options.randomFields()
                  ? ", and no resampling."
                  : " and family-wise p-values by resampling.");
    }
    return text;
  }

  private static Paragraph methods(NullCheckResult result) {
    Study study = result.study();
    Paragraph text = new Paragraph();
    text.say(
            "We measured the rate of false positives on our own data with motionqi "
                + Version.current()
                + ", over "
                + StudyParts.count(result.repeats(), "random design")
                + " for each experiment (after "
                + text.cite(Reference.LUTTI)
                + ").")
        .say(
            "Each design added to the model ("
                + study.design().formula()
                + ") either a copy of a contrast's covariates in random order, or a random group to be"
                + " compared with all other scans. That addition was tested at a family-wise level of"
                + " 0.05.");
    study
        .repeatedBy()
        .ifPresent(
            column ->
                text.say(
                    "Scans with the same "
                        + column
                        + " stayed together, and the tests allowed for their dependence."));
    Methods.describeIndices(study, text);
    text.say(legend(result));
    return text.say("Intervals are exact binomial 95% intervals.");
  }

  private static void addRates(Section section, NullCheckResult result, List<Measurement> part) {
    Map<String, List<Measurement>> byMethod = Groups.by(part, Measurement::method);
    // An experiment that one method could not make is left to the table of rates.
    List<String> shared =
        part.stream()
            .map(m -> shortLabel(m.rate()))
            .distinct()
            .filter(
                label ->
                    part.stream().filter(m -> shortLabel(m.rate()).equals(label)).count()
                        == byMethod.size())
            .toList();
    byMethod.values().forEach(own -> own.removeIf(m -> !shared.contains(shortLabel(m.rate()))));
    List<Measurement> first = byMethod.values().iterator().next();
    CategoryChart chart =
        CategoryChart.of(
                "", "False positives (%)", first.stream().map(m -> shortLabel(m.rate())).toList())
            .size(first.size() > 8 ? 1064 : 700, 280)
            .horizontalRule(100 * InferenceOptions.ALPHA, "5%");
    byMethod.forEach(
        (method, own) ->
            chart.bars(
                method,
                percents(own, FalsePositiveRate::rate),
                percents(own, FalsePositiveRate::low),
                percents(own, FalsePositiveRate::high)));
    List<String> headers = new ArrayList<>(List.of("Experiment", "Test"));
    byMethod.keySet().forEach(method -> headers.add(method + " (95% interval)"));
    HtmlTable table = HtmlTable.of(headers);
    for (int k = 0; k < first.size(); k++) {
      FalsePositiveRate rate = first.get(k).rate();
      List<String> cells = new ArrayList<>(List.of(experiment(rate), describe(rate.tail())));
      for (List<Measurement> own : byMethod.values()) {
        cells.add(cell(result, own.get(k)));
      }
      table.row(cells);
    }
    boolean sided = first.stream().anyMatch(m -> m.rate().tail() != Tail.EITHER);
    section
        .figure(
            chart.figure(
                "The share of the repeats that had any finding, with its 95% interval. Every finding is false."
                    + (sided ? " + and − are the one-sided tests." : "")))
        .table(table);
  }

  private static String cell(NullCheckResult result, Measurement measurement) {
    FalsePositiveRate r = measurement.rate();
    return Numbers.percent(r.rate())
        + " ("
        + Numbers.fixed(100 * r.low(), 1)
        + "–"
        + Numbers.fixed(100 * r.high(), 1)
        + ")"
        + (result.isInflated(measurement) ? " ★" : "");
  }

  private static double[] percents(
      List<Measurement> part, ToDoubleFunction<FalsePositiveRate> value) {
    return part.stream().mapToDouble(m -> 100 * value.applyAsDouble(m.rate())).toArray();
  }

  private static String experiment(FalsePositiveRate rate) {
    return rate.groupSize() > 0
        ? rate.groupSize() + " against the rest"
        : rate.scrambled() + " in random order";
  }

  private static String shortLabel(FalsePositiveRate rate) {
    return (rate.groupSize() > 0 ? "group of " + rate.groupSize() : rate.scrambled())
        + (rate.tail() == Tail.EITHER ? "" : rate.tail() == Tail.POSITIVE ? " +" : " −");
  }

  private static String describe(Tail tail) {
    return switch (tail) {
      case POSITIVE -> "t > 0";
      case NEGATIVE -> "t < 0";
      case EITHER -> "either direction";
    };
  }

  private static String describe(Level level) {
    return switch (level) {
      case VOXEL -> "Single voxels or vertices";
      case CLUSTER -> "Clusters";
      case FEATURE -> "Features";
    };
  }
}
