package org.motionqi.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.motionqi.infer.Roi;
import org.motionqi.infer.ScoreOptions;
import org.motionqi.infer.archive.OwnGrades;
import org.motionqi.infer.archive.ScoreJob;
import org.motionqi.model.Backend;
import org.motionqi.model.MapOptions;
import org.motionqi.report.score.ScoreReport;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that score, bids and slurm share. */
final class ScoringOptions {
  static final String GRADES =
      "The scores at which the grades mild and severe begin, or the output folder of review, whose"
          + " ratings set them. For 2D and 3D scans together, repeat it, as in 2D=0.2,0.45. Later runs keep them; the word model returns to the model's own.";

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description =
          "A model.zip, or an output folder of train, which stands for all its folds. Repeat it to"
              + " average several. shipped:1.0 names a built-in model (default: shipped, or the one that OUT was begun with).")
  private List<String> models = new ArrayList<>();

  @Mixin private ContrastOptions contrasts;

  @Option(
      names = "--roi",
      paramLabel = "auto|brain|cortex|FILE",
      description =
          "The region to average over. auto (the default) and cortex take FreeSurfer's cortex if"
              + " every scan has a segmentation, and else the built-in one. FILE is a mask in the"
              + " scans' space.")
  private String roi = "auto";

  @Option(
      names = {"--freesurfer-dir", "--fs-subjects-dir"},
      paramLabel = "DIR",
      description = "A FreeSurfer subjects folder in which to find the scans' segmentations.")
  private @Nullable Path freeSurfer;

  @Option(
      names = "--mc-samples",
      paramLabel = "N",
      description = "Average N passes with dropout on, and write an uncertainty map (default: 0).")
  private int mcSamples;

  @Option(
      names = "--overlap",
      paramLabel = "F",
      description =
          "The fraction by which tiles overlap; Iglesias 2017 used 0.5. Without --mc-samples it"
              + " has no effect (default: 0).")
  private double overlap;

  @Option(names = "--seed", paramLabel = "N", description = "Seeds the dropout (default: 0).")
  private long seed;

  @Option(names = "--grades", paramLabel = "MILD,SEVERE|FOLDER", description = GRADES)
  String @Nullable [] grades;

  @Option(
      names = "--threshold",
      paramLabel = "SCORE",
      description = "Flag scans from this score on. evaluate finds one from your own ratings.")
  @Nullable Double threshold;

  @Option(
      names = "--no-maps",
      description = "Write the table and the report, but no maps or masks.")
  private boolean noMaps;

  @Option(
      names = "--backend",
      paramLabel = "auto|cpu|float32|portable|cuda",
      description =
          "Where the network runs (default: auto). float32 is the processor without bfloat16, which moves scores by under 0.002; portable is ONNX Runtime, as on macOS, Windows and ARM.")
  Backend backend = Backend.AUTO;

  /** Gives a job these options and the report. */
  ScoreJob applyTo(ScoreJob job, int threads) {
    MapOptions mapping =
        MapOptions.defaults()
            .withMcSamples(mcSamples)
            .withOverlap(overlap)
            .withSeed(seed)
            .withThreads(threads);
    if (threshold != null) {
      job.threshold(threshold);
    }
    if (grades != null) {
      job.grades(OwnGrades.parse(grades));
    }
    if (!contrasts.named().isEmpty()) {
      job.contrasts(contrasts.named());
    }
    if (freeSurfer != null) {
      job.freeSurfer(freeSurfer);
    }
    return job.options(
            ScoreOptions.defaults()
                .withRoi(Roi.parse(roi))
                .withMapping(mapping)
                .withModelNames(models))
        .maps(!noMaps)
        .reporter(new ScoreReport());
  }
}
