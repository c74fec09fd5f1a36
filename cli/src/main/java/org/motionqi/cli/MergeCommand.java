package org.motionqi.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.infer.archive.Merge;
import org.motionqi.infer.archive.OwnGrades;
import org.motionqi.infer.archive.Scores;
import org.motionqi.report.score.ScoreReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code motionqi merge}. */
@Command(
    name = "merge",
    sortOptions = false,
    description = {
      "Writes scores.tsv and report.html from the results of shards.",
      "",
      "It scores nothing: a scan that no shard has finished is a failed row that says so."
    })
final class MergeCommand extends Subcommand implements Callable<Integer> {

  @Parameters(
      paramLabel = "FOLDER",
      arity = "0..*",
      description = "The output folder of the shards, or one for each.")
  private List<Path> folders = new ArrayList<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "OUT",
      description = "The folder into which to gather several (default: the one FOLDER).")
  private @Nullable Path output;

  @Option(
      names = "--grades",
      paramLabel = "MILD,SEVERE|FOLDER",
      description = ScoringOptions.GRADES)
  private String @Nullable [] grades;

  @Option(
      names = "--threshold",
      paramLabel = "SCORE",
      description = "Flag scans from this score on.")
  private @Nullable Double threshold;

  @Option(names = "--overwrite", description = "Replace other results in OUT.")
  private boolean overwrite;

  @Override
  public Integer call() {
    if (output == null && folders.size() != 1) {
      throw MotionqiException.usage("Name the shards' one folder, or several and -o OUT.");
    }
    Merge merge = output == null ? Merge.of(folders.get(0)) : Merge.of(folders, output);
    if (threshold != null) {
      merge.threshold(threshold);
    }
    if (grades != null) {
      merge.grades(OwnGrades.parse(grades));
    }
    Scores scores;
    try (ConsoleProgress progress = progress()) {
      scores = merge.overwrite(overwrite).reporter(new ScoreReport()).run(progress);
    }
    return ScoreOutcome.whole(scores, out());
  }
}
