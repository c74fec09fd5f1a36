package org.motionqi.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.OutputFolder;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.Tables;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.datasets.discovery.Scan;
import org.motionqi.datasets.discovery.ScanSearch;
import org.motionqi.datasets.discovery.Scans;
import org.motionqi.datasets.manifest.ManifestBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code motionqi manifest build}. */
@Command(
    name = "build",
    sortOptions = false,
    description = {
      "Pairs scans with their annotations, FreeSurfer segmentations and ratings, by name.",
      "Outside BIDS it guesses each scan's person from the file and folder names. Check"
          + " participant_id: if one person has two, their scans may be both trained and tested on."
    })
final class ManifestBuildCommand extends Subcommand implements Runnable {
  @Parameters(
      arity = "1..*",
      paramLabel = "INPUT",
      description = "Scans, or folders of them: plain, BIDS or FreeSurfer.")
  private List<Path> inputs;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "OUT",
      description = "The manifest (NAME.tsv), or a folder for manifest.tsv.")
  private Path target;

  @Option(names = "--overwrite", description = "Replace an earlier manifest.")
  private boolean overwrite;

  @Mixin private ContrastOptions contrasts;

  @Option(
      names = "--annotations",
      paramLabel = "DIR",
      description =
          "Label images named after their scans (default: *_annotation, *_labels and *.seg.nrrd"
              + " images, and folders named annotations or labels, among the inputs).")
  private List<Path> annotations = new ArrayList<>();

  @Option(
      names = "--freesurfer",
      paramLabel = "DIR",
      description = "FreeSurfer subjects (default: those among a BIDS data set's derivatives).")
  private @Nullable Path freeSurfer;

  @Option(names = "--ratings", paramLabel = "TABLE", description = "A table of ratings.")
  private @Nullable Path ratings;

  @Option(names = "--rating", paramLabel = "COLUMN", description = "Its column (default: qc).")
  private @Nullable String rating;

  @Mixin private RatingOptions reading;

  @Option(names = "--folds", paramLabel = "K", description = "Also split the people into K folds.")
  private @Nullable Integer folds;

  @Option(names = "--seed", paramLabel = "N", description = "Seed of the folds (default: 1).")
  private long seed = 1;

  @Override
  public void run() {
    if (rating != null && ratings == null) {
      throw MotionqiException.usage("--rating names a column. Give its table with --ratings.");
    }
    Path file =
        target.toString().matches("(?is).*\\.tsv") ? target : target.resolve("manifest.tsv");
    ManifestBuilder builder;
    try (ConsoleProgress progress = progress()) {
      builder = pair(progress);
    }
    Manifest manifest = builder.build();
    String stem = String.valueOf(file.getFileName()).replaceFirst("(?i)\\.tsv$", "");
    Path folder = Objects.requireNonNullElse(file.getParent(), Path.of("."));
    String name = String.valueOf(file.getFileName());
    String summary = stem + "_build.json";
    try (OutputFolder out =
        OutputOptions.open(spec, folder, overwrite, summary, name, stem + ".json")) {
      manifest.write(out.staging().resolve(name));
      Json.write(out.staging().resolve(summary), record(builder.account()));
      out.publish();
    }
    out().println(ManifestCommand.summary(manifest));
    out().println("Manifest: " + file);
  }

  private ManifestBuilder pair(Progress progress) {
    for (Path input : inputs) {
      if (!Files.exists(input, java.nio.file.LinkOption.NOFOLLOW_LINKS)) {
        throw MotionqiException.noInput(input, "no such file or folder. Check the path.");
      }
    }
    List<Path> labels =
        annotations.isEmpty()
            ? Scans.annotations(inputs)
            : annotations.stream().flatMap(folder -> Scans.images(folder).stream()).toList();
    if (labels.isEmpty() && !annotations.isEmpty()) {
      throw MotionqiException.noInput(annotations.get(0), "holds no label images. Check the path.");
    }
    List<Path> excluded = new ArrayList<>(annotations);
    if (freeSurfer != null) {
      excluded.add(freeSurfer);
    }
    List<Scan> scans =
        contrasts.find(ScanSearch.in(inputs).excluding(excluded).freeSurfer(freeSurfer), progress);
    scans.stream()
        .filter(scan -> scan.files().size() > 1)
        .findFirst()
        .ifPresent(
            scan ->
                progress.warn(
                    "A scan with a file for each echo is listed by its first, as "
                        + scan.image()
                        + " is."));
    ManifestBuilder builder =
        new ManifestBuilder(scans.stream().map(Scan::toManifestRow).toList(), progress)
            .annotations(labels);
    if (ratings != null) {
      String column = Objects.requireNonNullElse(rating, "qc");
      builder.ratings(Tables.read(ratings), column, reading.scale(), reading.idColumns);
    }
    return folds == null ? builder : builder.folds(folds, seed);
  }

  private ObjectNode record(List<String> account) {
    ObjectNode json = Json.document(1).put("command", "manifest build").put("seed", seed);
    reading
        .addTo(json.putObject("options"))
        .putPOJO("inputs", inputs.stream().map(Path::toString).toList())
        .putPOJO("contrasts", contrasts.named().stream().map(ImageContrast::label).toList())
        .putPOJO("annotations", annotations.stream().map(Path::toString).toList())
        .put("freesurfer", Objects.toString(freeSurfer, null))
        .put("ratings", Objects.toString(ratings, null))
        .put("rating", rating)
        .put("folds", folds);
    return json.putPOJO("matching", account);
  }
}
