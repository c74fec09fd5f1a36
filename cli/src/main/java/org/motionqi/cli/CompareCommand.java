package org.motionqi.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.motionqi.core.OutputFolder;
import org.motionqi.quiqi.Atlas;
import org.motionqi.quiqi.Comparison;
import org.motionqi.quiqi.ComparisonResult;
import org.motionqi.quiqi.IndexSummary;
import org.motionqi.quiqi.Strategy;
import org.motionqi.quiqi.output.ComparisonFiles;
import org.motionqi.quiqi.study.Study;
import org.motionqi.report.quiqi.ComparisonReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code motionqi compare}. */
@Command(
    name = "compare",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Puts the ways of dealing with motion side by side on your data.",
      "",
      "It tries OLS, each noise model, exclusion of the worst 3 to 30%% of scans, the motion index"
          + " as covariates, weights with a covariate and beyond motion, and each of several indices alone. It takes the options of analyze.",
      "",
      "Do not use it to pick the strategy with the most findings: that makes p-values invalid."
          + " Choose by bias, homoscedasticity and free energy."
    })
final class CompareCommand extends Subcommand implements Runnable {
  @Mixin private StudyOptions options;

  @Mixin private AtlasOptions atlasOptions;

  @Mixin private OutputOptions output;

  @Override
  public void run() {
    Atlas given = atlasOptions.read();
    List<ComparisonResult> results;
    try (OutputFolder out = output.open("comparison.json", "report.html");
        ConsoleProgress progress = progress();
        Study study = options.load(progress)) {
      out.protect(study.inputFiles());
      boolean parcels =
          options.hasParcels() && study.featureSets().get(0).data().space().isPresent();
      Atlas atlas = given == null && parcels ? Atlas.parcels() : given;
      results =
          atlas == null ? Comparison.run(study, progress) : Comparison.run(study, atlas, progress);
      ComparisonReport.write(results, out.staging());
      ComparisonFiles.write(results, out.staging());
      out.publish();
    }
    results.forEach(result -> print(result, out()));
  }

  private void print(ComparisonResult result, PrintWriter out) {
    String name = result.features().data().name();
    out.printf(
        Locale.ROOT,
        "  %-32s %6s %6s %6s %12s %5s  %s%n",
        name.isEmpty() ? "strategy" : name,
        "n",
        "R2",
        "ARCH",
        "free energy",
        "bias",
        "found at FDR 0.05");
    for (Strategy strategy : result.strategies()) {
      if (strategy.scans() == 0) {
        out.printf(Locale.ROOT, "  %-32s not tried. %s%n", strategy.label(), strategy.note());
        continue;
      }
      List<String> found =
          strategy.findings().stream().map(f -> f.contrast() + " " + f.fdr()).toList();
      out.printf(
          Locale.ROOT,
          "%s %-32s %6d %6.3f %6.3f %12s %5s  %s%s%n",
          strategy.chosen() ? "*" : " ",
          strategy.label(),
          strategy.scans(),
          strategy.globalR2(),
          strategy.archFraction(),
          strategy.noise().isEmpty()
              ? "n/a"
              : String.format(Locale.ROOT, "%.1f", strategy.freeEnergy()),
          strategy.leavesBias() ? "left" : "",
          String.join(", ", found),
          strategy.note().isEmpty() ? "" : " (" + strategy.note() + ")");
    }
    out.println("* is what analyze uses with these options.");
    for (IndexSummary index : result.indices()) {
      out.printf(
          Locale.ROOT,
          "%s alone: free energy %.1f, shifts %d of %d; beyond it at FDR 0.05: %s%n",
          index.name(),
          index.weighted().freeEnergy(),
          index.shiftedFeatures(),
          result.features().data().featureCount(),
          index.beyondMotion().stream()
              .map(f -> f.contrast() + " " + f.fdr())
              .collect(Collectors.joining(", ")));
    }
    StudyOptions.printFilter(result.study(), out);
    out.println(ComparisonReport.verdict(result));
    out.println("Results: " + output.folder.resolve(name));
  }
}
