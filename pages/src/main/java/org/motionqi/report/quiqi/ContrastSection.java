package org.motionqi.report.quiqi;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.ContrastResult;
import org.motionqi.quiqi.inference.ImageInference;
import org.motionqi.report.html.Chart;
import org.motionqi.report.html.Figure;
import org.motionqi.report.html.Numbers;
import org.motionqi.report.html.Page;
import org.motionqi.report.html.Section;

/** The part of an analysis report on one contrast. */
final class ContrastSection {
  private final AnalysisResult analysis;
  private final ContrastResult result;
  private final double[] olsStatistic;
  private final boolean isT;
  private final String symbol;
  private final String unit;
  private final int permutations;

  ContrastSection(AnalysisResult analysis, int contrast) {
    this.analysis = analysis;
    result = analysis.contrasts().get(contrast);
    olsStatistic = analysis.olsStatistics().get(contrast);
    isT = result.contrast().isT();
    symbol = isT ? "t" : "F";
    unit = StudyParts.unit(analysis.features().data());
    permutations = analysis.study().options().permutations();
  }

  void addTo(Page page) {
    Section section = page.section("Contrast " + result.contrast().name());
    String df =
        (isT ? "" : result.contrast().rank() + " and ") + Numbers.count(result.residualDf());
    section.text(
        symbol
            + " test of "
            + result.contrast().expression()
            + ", with "
            + df
            + " degrees of freedom.");
    result.inference().ifPresentOrElse(found -> addImages(section, found), () -> addTable(section));
  }

  private void addTable(Section section) {
    String sided = isT ? ", two-sided" : "";
    String family = permutations > 0 ? StudyParts.count(permutations, "permutation") : "Holm";
    section
        .keyFigure(
            "Features at FDR 0.05",
            Numbers.count(result.significantFdr()),
            "Benjamini–Hochberg" + sided)
        .keyFigure("Features at FWE 0.05", Numbers.count(result.significantFwe()), family + sided);
    double[] statistic = result.statistic();
    int[] order = StudyParts.orderBy(statistic.length, j -> -Math.abs(statistic[j]));
    List<String> headers = new ArrayList<>(List.of("Feature", symbol, "p", "q (FDR)", "p (FWE)"));
    if (isT) {
      headers.addAll(1, List.of("Effect", "Standard error"));
    }
    if (analysis.noise().isWeighted()) {
      headers.add(symbol + " without weights");
    }
    StudyParts.addLongTable(
        section, headers, order.length, r -> featureRow(order[r]), "results.tsv");
    addCharts(section, List.of());
  }

  private List<Object> featureRow(int j) {
    List<Object> cells = new ArrayList<>(List.of(analysis.features().data().columnNames().get(j)));
    if (isT) {
      cells.addAll(List.of(result.effects()[0][j], result.standardError()[j]));
    }
    cells.add(Numbers.fixed(result.statistic()[j], 2));
    Stream.of(result.p(), result.qFdr(), result.pFwe())
        .forEach(p -> cells.add(Numbers.probability(p[j])));
    if (analysis.noise().isWeighted()) {
      cells.add(Numbers.fixed(olsStatistic[j], 2));
    }
    return cells;
  }

  private void addImages(Section section, ImageInference inference) {
    MapFindings findings = new MapFindings(analysis, inference, result.statistic());
    findings.addKeyFigures(section);
    section.keyFigure(
        findings.units() + ", FDR 0.05",
        Numbers.count(result.significantFdr()),
        isT ? "two-sided" : "");
    if (isT) {
      section.note(
          "The family-wise (FWE) tests of peaks and clusters are one-sided, as in SPM. Unless you"
              + " chose the direction beforehand, double their p-values, which leaves "
              + StudyParts.count(result.significantFwe(), "significant " + unit)
              + ".");
    }
    findings.addViews(section);
    addCharts(section, findings.peakView().stream().toList());
    findings.addClusters(section);
  }

  private void addCharts(Section section, List<Figure> before) {
    List<Figure> figures = new ArrayList<>(before);
    if (analysis.noise().isWeighted()) {
      var range = Arrays.stream(olsStatistic).filter(Double::isFinite).summaryStatistics();
      double[] ends = {range.getMin(), range.getMax()};
      figures.add(
          Chart.of(symbol + " without weights (OLS)", symbol + " with weights (WLS)")
              .size(460, 260)
              .points("", olsStatistic, result.statistic())
              .guide(ends, ends)
              .figure("What weighting changed: one dot for each " + unit + "."));
    }
    section.figure(figures.toArray(Figure[]::new));
  }
}
