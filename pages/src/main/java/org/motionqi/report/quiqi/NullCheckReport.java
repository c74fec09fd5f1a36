package org.motionqi.report.quiqi;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.motionqi.core.Version;
import org.motionqi.quiqi.inference.FalsePositiveRate;
import org.motionqi.quiqi.inference.FalsePositiveRate.Level;
import org.motionqi.quiqi.inference.FalsePositiveRate.Tail;
import org.motionqi.quiqi.inference.InferenceOptions;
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
                    + " They are starred below. For designs like those, do not rely on its"
                    + " parametric p-values.");
      } else {
        page.top().success(result.summary(method));
      }
    }
    result.warnings().forEach(page.top()::warning);
    Map<String, List<Measurement>> parts = new LinkedHashMap<>();
    for (Measurement m : result.measurements()) {
      String heading = (m.mask().isEmpty() ? "" : m.mask() + ": ") + describe(m.rate().level());
      parts.computeIfAbsent(heading, key -> new ArrayList<>()).add(m);
    }
    parts.forEach((heading, part) -> addRates(page.section(heading), result, part));
    StudyParts.addData(page, study, study.featureSets(), result.notes());
    page.section("Methods")
        .text(
            "Following Lutti et al. (2022), we measured the rate of false positives over "
                + StudyParts.count(result.repeats(), "random design")
                + " for each experiment (motionqi "
                + Version.current()
                + "). Each added to the model ("
                + study.design().formula()
                + ") either a copy of a contrast's covariates in random order, or a random group to"
                + " be compared with all other scans, and tested that addition at a family-wise"
                + " level of 0.05. Weights and smoothness were those of the original model."
                + " Intervals are exact binomial 95% intervals.")
        .list(List.of(Methods.LUTTI));
    page.write(file);
  }

  private static void addRates(Section section, NullCheckResult result, List<Measurement> part) {
    Map<String, List<Measurement>> byMethod =
        part.stream()
            .collect(
                Collectors.groupingBy(
                    Measurement::method, LinkedHashMap::new, Collectors.toList()));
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
        FalsePositiveRate r = own.get(k).rate();
        cells.add(
            Numbers.percent(r.rate())
                + " ("
                + Numbers.fixed(100 * r.low(), 1)
                + "–"
                + Numbers.fixed(100 * r.high(), 1)
                + ")"
                + (result.isInflated(own.get(k)) ? " ★" : ""));
      }
      table.row(cells);
    }
    boolean sided = first.stream().anyMatch(m -> m.rate().tail() != Tail.EITHER);
    section
        .figure(
            chart.figure(
                "Repeats with any finding, and 95% intervals."
                    + (sided ? " + and − are the one-sided tests." : "")))
        .table(table);
  }

  private static double[] percents(
      List<Measurement> part, ToDoubleFunction<FalsePositiveRate> value) {
    return part.stream().mapToDouble(m -> 100 * value.applyAsDouble(m.rate())).toArray();
  }

  private static String experiment(FalsePositiveRate rate) {
    return rate.groupSize() > 0
        ? rate.groupSize() + " against the rest"
        : rate.scrambled() + " scrambled";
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
      case VOXEL -> "Voxel level";
      case CLUSTER -> "Cluster level";
      case FEATURE -> "Features";
    };
  }
}
