package org.motionqi.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.OutputFolder;
import org.motionqi.core.Plural;
import org.motionqi.quiqi.Analysis;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.Atlas;
import org.motionqi.quiqi.ClusterFindings;
import org.motionqi.quiqi.ContrastResult;
import org.motionqi.quiqi.IndexEvidence;
import org.motionqi.quiqi.diagnostics.Diagnostics;
import org.motionqi.quiqi.inference.ImageInference;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.output.AnalysisFiles;
import org.motionqi.quiqi.space.MapSpace;
import org.motionqi.quiqi.study.Study;
import org.motionqi.report.quiqi.AnalysisReport;
import org.motionqi.report.quiqi.Underlay;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code motionqi analyze}. */
@Command(
    name = "analyze",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = {
      "Runs a group analysis in which scans are weighted by their quality.",
      "",
      "REML turns a motion index into a variance for each scan, and weighted least squares tests"
          + " the contrasts on tables of regions or on maps.",
      "",
      "Weights do not remove the shift that motion causes, so each effect is also tested beyond"
          + " motion. Each finding gets a verdict: it holds, it was hidden by motion, it may be motion, or it is"
          + " undecided. Several scans of a person are allowed for; give --repeated for relatives."
    },
    footer = {
      "",
      "Example:",
      "  motionqi analyze --table participants.tsv scores/scores.tsv \\",
      "    --data thickness.tsv --design \"age + sex + diagnosis\" --mdi motion_score \\",
      "    --contrast \"asd=diagnosis[ASD] - diagnosis[control]\" -o analysis"
    })
final class AnalyzeCommand extends Subcommand implements Runnable {
  @Mixin private StudyOptions options;

  @Option(
      names = "--residuals",
      description = "Also write the whitened residuals: a map for each scan, or a table.")
  private boolean residuals;

  @Option(
      names = "--tfce",
      description =
          "Also test maps with threshold-free cluster enhancement (by 5000 permutations, unless"
              + " --permutations says otherwise).")
  private boolean tfce;

  @Option(
      names = "--underlay",
      paramLabel = "IMAGE",
      description =
          "An anatomical image in the space of the voxel maps, such as their template, to draw the"
              + " findings over (default: the mean of the maps).")
  private @Nullable Path underlay;

  @Mixin private AtlasOptions atlasOptions;

  @Mixin private OutputOptions output;

  @Override
  public void run() {
    Atlas atlas = atlasOptions.read();
    List<AnalysisResult> results;
    try (OutputFolder out = output.open("analysis.json", "weights.tsv", "report.html");
        ConsoleProgress progress = progress();
        Study study = options.load(progress, tfce)) {
      out.protect(study.inputFiles());
      Underlay ground = underlay == null ? Underlay.MEAN : Underlay.read(underlay, study);
      if (study.contrasts().isEmpty()) {
        progress.warn("No --contrast was given, so only weights and diagnostics are written.");
      }
      results =
          atlas == null ? Analysis.run(study, progress) : Analysis.run(study, atlas, progress);
      AnalysisReport.write(results, out.staging(), ground);
      // Last, since analysis.json lists the files that are there.
      AnalysisFiles.write(results, out.staging(), residuals);
      out.publish();
    }
    results.forEach(result -> print(result, out()));
  }

  private void print(AnalysisResult result, PrintWriter out) {
    var data = result.features().data();
    String unit = data.space().map(MapSpace::unit).orElse("feature");
    for (ContrastResult test : result.contrasts()) {
      if (test.inference().isPresent()) {
        out.println(
            test.contrast().name() + ": " + ClusterFindings.of(result, test).summary() + ".");
      }
      out.println(result.findings(test).summary());
      test.inference()
          .flatMap(ImageInference::tfceP)
          .map(p -> Arrays.stream(p).filter(value -> value <= InferenceOptions.ALPHA).count())
          .ifPresent(
              found -> out.println("  With TFCE: " + Plural.count(found, unit) + " at FWE 0.05"));
    }
    out.printf(
        Locale.ROOT,
        "%s%d scans%s, %s. %s%n",
        data.name().isEmpty() ? "" : data.name() + ": ",
        data.scanCount(),
        result.study().repeatedBy().map(column -> ", grouped by " + column).orElse(""),
        Plural.count(data.featureCount(), unit),
        result.weightsSummary());
    StudyOptions.printFilter(result.study(), out);
    if (result.ols().isChecked()) {
      out.println(
          "The checks for equal variance "
              + passes(result.ols())
              + (result.noise().isWeighted()
                  ? " without the weights, and " + passes(result.wls()) + " with them."
                  : "."));
    }
    if (result.indices().size() > 1) {
      IndexEvidence.best(result.indices())
          .ifPresent(
              index -> out.println("Of the indices, " + index.name() + " sees most motion."));
    }
    out.println("Results: " + output.folder.resolve(data.name()));
  }

  private static String passes(Diagnostics diagnostics) {
    return diagnostics.homoscedastic() ? "pass" : "fail";
  }
}
