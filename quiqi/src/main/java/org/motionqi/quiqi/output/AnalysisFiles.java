package org.motionqi.quiqi.output;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.motionqi.core.Parallel;
import org.motionqi.datasets.TsvWriter;
import org.motionqi.quiqi.AnalysisResult;
import org.motionqi.quiqi.ContrastResult;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.inference.ImageInference;
import org.motionqi.quiqi.inference.InferenceOptions;
import org.motionqi.quiqi.internal.MapSpace;
import org.motionqi.quiqi.study.FeatureSet;
import org.motionqi.quiqi.study.Study;

/**
 * Saves the results of {@link org.motionqi.quiqi.Analysis}. Each of several masks has a folder of
 * its own. Files of these names are replaced, and those of an earlier analysis in the folder
 * removed; {@link #names} tells beforehand what would be written.
 */
public final class AnalysisFiles {
  private static final String SUMMARY = "analysis.json";

  private AnalysisFiles() {}

  /** The files that {@link #write} makes for a study, relative to the folder. */
  public static List<String> names(Study study, boolean residuals) {
    return ResultFolder.names(study, SUMMARY, set -> names(study, set, residuals));
  }

  /** Writes the results of one study, without residuals. */
  public static void write(List<AnalysisResult> results, Path folder) {
    write(results, folder, false);
  }

  /** Writes the results of one study, which must still be open if residuals are asked for. */
  public static void write(List<AnalysisResult> results, Path folder, boolean residuals) {
    Study study = results.get(0).study();
    ResultFolder layout = new ResultFolder(folder, SUMMARY);
    for (AnalysisResult result : results) {
      Path into = layout.of(result.features());
      writeWeights(result, into.resolve("weights.tsv"));
      Summaries.writeLeftOut(into.resolve("left_out.tsv"), study, result.features());
      OtherTools.write(result, into);
      if (result.features().data().space().isPresent()) {
        writeMaps(result, into);
      } else {
        writeResults(result, into.resolve("results.tsv"));
        writeDiagnostics(result, into.resolve("diagnostics.tsv"));
      }
      if (residuals) {
        Residuals.write(result, into);
      }
    }
    layout.finish(
        "analyze", study, results.stream().map(Summaries::of).toList(), names(study, residuals));
  }

  private static List<String> names(Study study, FeatureSet set, boolean residuals) {
    List<String> names = new ArrayList<>(ResultFolder.table("weights"));
    names.addAll(ResultFolder.table("left_out"));
    names.addAll(OtherTools.names(study));
    MapSpace space = set.data().space().orElse(null);
    if (space == null) {
      names.addAll(ResultFolder.table("results"));
      names.addAll(ResultFolder.table("diagnostics"));
    } else {
      Stream.of("analysis_mask", "arch_p_ols", "arch_p_wls")
          .forEach(stem -> names.addAll(space.fileNames(stem)));
      InferenceOptions options =
          InferenceOptions.defaults()
              .withPermutations(study.options().permutations())
              .withTfce(study.options().tfce());
      for (Contrast contrast : study.contrasts()) {
        Stream.of("_stat", "_effect", "_p", "_q_fdr")
            .forEach(end -> names.addAll(space.fileNames(contrast.name() + end)));
        names.addAll(
            ImageInference.fileNames(set.data(), contrast.name(), "", contrast.isT(), options));
      }
    }
    if (residuals) {
      names.addAll(Residuals.names(study, set));
    }
    return names;
  }

  private static void writeWeights(AnalysisResult result, Path file) {
    Study study = result.study();
    boolean scans = !study.scanIds().equals(study.participantIds());
    TsvWriter table =
        new TsvWriter()
            .column("participant_id", "The participant, as the first table spells it")
            .column("variance", "The scan's noise variance, relative to the mean over the scans")
            .column("weight", "1 / variance: the weight in weighted least squares")
            .column(
                "residual_variance_ols", "Variance of the scan's OLS residuals over the features")
            .column("residual_variance_wls", "The same of its whitened residuals");
    if (scans) {
      table.column("scan_id", "The scan");
    }
    double[] variance = result.noise().variance();
    for (int i = 0; i < variance.length; i++) {
      List<Object> row =
          new ArrayList<>(
              List.of(
                  study.participantIds().get(i),
                  variance[i],
                  1 / variance[i],
                  result.ols().scanVariance()[i],
                  result.wls().scanVariance()[i]));
      if (scans) {
        row.add(study.scanIds().get(i));
      }
      table.row(row);
    }
    table.write(file);
  }

  private static void writeResults(AnalysisResult result, Path file) {
    int permutations = result.study().options().permutations();
    TsvWriter table =
        new TsvWriter()
            .column("contrast", "The contrast's name")
            .column("feature", "The column of the data")
            .column("effect", "The estimate of a contrast with one row, in the feature's units")
            .column("statistic", "t for a contrast with one row, F for one with several")
            .column("p", "Uncorrected p-value, two-sided for t")
            .column(
                "q_fdr",
                "p adjusted for the false discovery rate over the features (Benjamini-Hochberg)")
            .column(
                "p_fwe",
                "p adjusted for the family-wise error over the features, "
                    + (permutations > 0
                        ? "by " + permutations + " Freedman-Lane permutations"
                        : "by Holm's method"))
            .column("standard_error", "Standard error of the effect")
            .column("statistic_ols", "The statistic that equal weights would give");
    List<String> features = result.features().data().columnNames();
    for (int c = 0; c < result.contrasts().size(); c++) {
      ContrastResult test = result.contrasts().get(c);
      for (int j = 0; j < features.size(); j++) {
        table.row(
            test.contrast().name(),
            features.get(j),
            test.contrast().isT() ? test.effects()[0][j] : Double.NaN,
            test.statistic()[j],
            test.p()[j],
            test.qFdr()[j],
            test.pFwe()[j],
            test.standardError()[j],
            result.olsStatistics().get(c)[j]);
      }
    }
    table.write(file);
  }

  private static void writeDiagnostics(AnalysisResult result, Path file) {
    TsvWriter table =
        new TsvWriter()
            .column("feature", "The column of the data")
            .column("arch_p_ols", "p-value of Engle's ARCH test on the OLS residuals")
            .column("arch_p_wls", "The same on the whitened residuals");
    List<String> features = result.features().data().columnNames();
    for (int j = 0; j < features.size(); j++) {
      table.row(features.get(j), result.ols().archP()[j], result.wls().archP()[j]);
    }
    table.write(file);
  }

  /** Statistics and effects are 0 outside the mask, and p-values 1. */
  private static void writeMaps(AnalysisResult result, Path folder) {
    MapSpace space = result.features().data().space().orElseThrow();
    List<Runnable> jobs = new ArrayList<>();
    for (ContrastResult test : result.contrasts()) {
      String name = test.contrast().name();
      test.inference().ifPresent(inference -> jobs.add(() -> inference.write(folder, name)));
      jobs.add(() -> space.write(folder, name + "_stat", 0, test.statistic()));
      jobs.add(() -> space.write(folder, name + "_p", 1, test.p()));
      jobs.add(() -> space.write(folder, name + "_q_fdr", 1, test.qFdr()));
      jobs.add(() -> space.write(folder, name + "_effect", 0, test.effects()));
    }
    jobs.add(() -> space.write(folder, "arch_p_ols", 1, result.ols().archP()));
    jobs.add(() -> space.write(folder, "arch_p_wls", 1, result.wls().archP()));
    jobs.add(() -> space.writeMask(folder, "analysis_mask"));
    Parallel.forEach(jobs.size(), result.study().options().threads(), job -> jobs.get(job).run());
  }
}
