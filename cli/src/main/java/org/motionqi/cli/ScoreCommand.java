package org.motionqi.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.infer.archive.PlannedJob;
import org.motionqi.infer.archive.ScoreJob;
import org.motionqi.infer.archive.Scores;
import org.motionqi.infer.archive.Shard;
import org.motionqi.report.score.ScoreReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code motionqi score}. */
@Command(
    name = "score",
    sortOptions = false,
    description = {
      "Finds head motion in structural scans, and gives each a motion score and a grade: none, mild or severe.",
      "",
      "Writes scores.tsv, each scan's map and ROI, and report.html, which opens with the scans to"
          + " check. From folders it takes the T1-weighted scans, and from a clinical 2D archive also T2w and FLAIR."
          + " Each result is saved as it finishes: after a kill, run the same command again.",
      "",
      "Do not compare scores from different models, contrasts or ROIs."
    })
final class ScoreCommand extends Subcommand implements Callable<Integer> {

  @Parameters(
      paramLabel = "INPUT",
      arity = "0..*",
      description = "Images, manifests, and plain, BIDS, FreeSurfer, XNAT or DICOM folders.")
  private List<Path> inputs = new ArrayList<>();

  @Mixin private DryRun dryRun;
  @Mixin private ScoringOptions scoring;

  @Option(
      names = "--segmentation",
      paramLabel = "FILE",
      description = "The scan's FreeSurfer segmentation: aparc+aseg, aseg or ribbon.")
  private @Nullable Path segmentation;

  @Option(
      names = "--shard",
      paramLabel = "K/N",
      description = "Score only part K of N, from 1. Give every part all inputs; then run merge.")
  private @Nullable String shard;

  @Option(
      names = "--planned",
      description = "Take the inputs and options from the job that is saved in OUT.")
  private boolean planned;

  @Mixin private ThreadOptions threads;

  @Override
  public Integer call() {
    Shard part = shard == null ? null : Shard.parse(shard);
    if (dryRun.wanted) {
      return list(out());
    }
    Path folder = dryRun.requireFolder();
    Scores scores;
    try (ConsoleProgress progress = progress()) {
      PlannedJob job = planned ? saved(folder) : job(folder).plan(progress);
      scoring.backend.select(progress);
      scores = part == null ? job.run(progress) : job.runShard(part, progress);
    }
    if (part != null) {
      return ScoreOutcome.part(
          scores, "When all shards are done, run: motionqi merge " + folder, out());
    }
    int code = ScoreOutcome.whole(scores, out());
    return scores.failedCount() == scores.rows().size() ? Failures.BAD_DATA : code;
  }

  private int list(PrintWriter out) {
    if (planned || shard != null) {
      throw MotionqiException.usage(
          "--dry-run lists a whole job. Leave out --planned and --shard.");
    }
    // With no folder, there is nothing to go on from.
    Path none = Path.of(UUID.randomUUID().toString());
    try (ConsoleProgress progress = progress()) {
      return DryRun.print(
          job(Objects.requireNonNullElse(dryRun.folder, none)).find(progress), out, err());
    }
  }

  private PlannedJob saved(Path folder) {
    List<String> allowed = List.of("--planned", "--output", "--shard", "--threads", "--backend");
    if (!inputs.isEmpty()
        || !spec.commandLine().getParseResult().matchedOptions().stream()
            .allMatch(option -> allowed.contains(option.longestName()))) {
      throw MotionqiException.usage(
          "--planned takes no inputs, and no options but " + String.join(" ", allowed) + ".");
    }
    return PlannedJob.read(folder, threads.count(), new ScoreReport());
  }

  private ScoreJob job(Path folder) {
    if (inputs.isEmpty()) {
      throw MotionqiException.usage("Name the scans or folders to score: score INPUT... -o OUT.");
    }
    ScoreJob job = scoring.applyTo(ScoreJob.of(inputs, folder), threads.count());
    if (segmentation != null) {
      job.segmentation(segmentation);
    }
    return job.overwrite(dryRun.overwrite);
  }
}
