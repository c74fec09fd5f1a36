package org.motionqi.report.score;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.motionqi.core.Groups;
import org.motionqi.core.Ranks;
import org.motionqi.infer.RegionScore;
import org.motionqi.infer.archive.Grading;
import org.motionqi.infer.archive.ScoreRow;
import org.motionqi.infer.archive.Scores;
import org.motionqi.model.Geometry;
import org.motionqi.report.html.CategoryChart;
import org.motionqi.report.html.Chart;
import org.motionqi.report.html.HtmlTable;
import org.motionqi.report.html.Page;
import org.motionqi.report.html.Section;

/**
 * The charts of the 3D scans, or of the 2D scans. Their scores never share an axis.
 *
 * @param suffix what follows a title, if the table has both kinds
 * @param rules the scores at which something begins, by its name
 */
record OneKind(String suffix, List<ScoreRow> scored, Map<String, Double> rules) {
  private static final int MOST_BOXES = 30;

  static List<OneKind> of(Scores scores, List<ScoreRow> scored) {
    Map<Geometry, List<ScoreRow>> kinds =
        new TreeMap<>(Groups.by(scored, row -> row.kind().orElse(Geometry.VOLUME)));
    List<OneKind> all = new ArrayList<>();
    kinds.forEach(
        (kind, rows) -> {
          Map<String, Double> rules = new LinkedHashMap<>();
          scores
              .grading()
              .thresholds(kind)
              .forEach((grade, value) -> rules.put(grade.label(), value));
          scores.threshold().ifPresent(value -> rules.put("flagged", value));
          all.add(
              new OneKind(kinds.size() > 1 ? " (" + Grading.name(kind) + ")" : "", rows, rules));
        });
    return all;
  }

  void addMedian(Section top) {
    double[] sorted = values(scored);
    top.keyFigure(
        "Median score" + suffix,
        ScoreReport.fixed(Ranks.quantile(sorted, 0.5)),
        ScoreReport.fixed(sorted[0]) + " to " + ScoreReport.fixed(sorted[sorted.length - 1]));
  }

  void addCharts(Page page) {
    distribution(page.section("Distribution" + suffix));
    if (scored.stream().map(ScoreRow::contrast).distinct().count() > 1) {
      groups(page, "contrast", row -> Optional.of(row.contrast().label()));
    }
    groups(page, "site", ScoreRow::site);
    groups(page, "scanner", ScoreRow::scanner);
    if (scored.stream().map(ScoreRow::voxelSize).distinct().count() > 1) {
      groups(page, "voxel size", ScoreRow::voxelSize);
    }
    lobes(page);
  }

  private void distribution(Section section) {
    double[] sorted = values(scored);
    double[] shares = new double[sorted.length];
    for (int i = 0; i < sorted.length; i++) {
      shares[i] = 100 * (i + 0.5) / sorted.length;
    }
    Chart counts = Chart.of("Motion score", "Scans").histogram("", sorted);
    Chart ranks =
        Chart.of("Percentile", "Motion score")
            .rangeX(0, 100)
            .rangeY(0, Double.NaN)
            .points("", shares, sorted);
    rules.forEach((name, value) -> counts.verticalRule(value, name));
    rules.forEach((name, value) -> ranks.horizontalRule(value, name));
    section.figure(
        counts.figure("How many scans have each score."), ranks.figure("The scores in order."));
  }

  private void groups(Page page, String name, Function<ScoreRow, Optional<String>> key) {
    if (scored.stream().allMatch(row -> key.apply(row).isEmpty())) {
      return;
    }
    Map<String, List<ScoreRow>> groups =
        new TreeMap<>(Groups.by(scored, row -> key.apply(row).orElse("(unknown)")));
    Section section = page.section("By " + name + suffix);
    HtmlTable table = HtmlTable.of("Name", "Scans", "Lower quartile", "Median", "Upper quartile");
    List<double[]> boxes = new ArrayList<>();
    groups.forEach(
        (label, rows) -> {
          double[] sorted = values(rows);
          boxes.add(sorted);
          table.row(
              label,
              rows.size(),
              Ranks.quantile(sorted, 0.25),
              Ranks.quantile(sorted, 0.5),
              Ranks.quantile(sorted, 0.75));
        });
    if (groups.size() == 1 || groups.size() > MOST_BOXES) {
      section.table(table);
      return;
    }
    CategoryChart chart =
        CategoryChart.of("", "Motion score", List.copyOf(groups.keySet()))
            .size(groups.size() > 5 ? 1064 : 520, 300)
            .boxes("", boxes);
    rules.forEach((label, value) -> chart.horizontalRule(value, label));
    section.figure(
        chart.figure(
            "A difference may come from the people, or from the protocol. Look at some scans of each."));
    section.details("The numbers").table(table);
  }

  private void lobes(Page page) {
    Map<String, List<Double>> lobes = new LinkedHashMap<>();
    for (ScoreRow row : scored) {
      for (RegionScore region : row.regions()) {
        if (region.region().startsWith("lobe_")) {
          String label = region.region().replaceFirst("^lobe_", "").replace('_', ' ');
          lobes.computeIfAbsent(label, k -> new ArrayList<>()).add(region.motionScore());
        }
      }
    }
    if (!lobes.isEmpty()) {
      List<double[]> boxes =
          lobes.values().stream().map(all -> all.stream().mapToDouble(v -> v).toArray()).toList();
      page.section("By lobe" + suffix)
          .figure(
              CategoryChart.of("", "Motion score", List.copyOf(lobes.keySet()))
                  .size(1064, 300)
                  .boxes("", boxes)
                  .figure("From the segmentations. regions.tsv has every lobe and parcel."));
    }
  }

  private static double[] values(List<ScoreRow> rows) {
    return rows.stream().mapToDouble(ScoreRow::motionScore).sorted().toArray();
  }
}
