package org.motionqi.train;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.motionqi.core.Disk;
import org.motionqi.core.Hashes;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.OutputFolder;
import org.motionqi.core.Progress;
import org.motionqi.datasets.ManifestRow;
import org.motionqi.datasets.manifest.Folds;
import org.motionqi.datasets.table.TsvWriter;
import org.motionqi.model.Geometry;
import org.motionqi.model.network.ShippedModels;

/**
 * The output folder of one run. Its {@code train.json} tells a run to resume from a run to refuse.
 */
final class RunFolder implements AutoCloseable {
  private static final String SCORES = "scores.tsv";

  private static final int FORMAT_VERSION = 1;
  private static final String RECORD = "train.json";
  private static final String CURVE = "curve.tsv";
  private static final String FOLD = "fold-";
  private static final List<String> MODEL_FILES = List.of(Fit.MODEL, Fit.CHECKPOINT);

  private static final List<String> RESULTS =
      List.of(
          Fit.MODEL,
          Fit.CHECKPOINT,
          SCORES,
          "scores.json",
          CURVE,
          "curve.json",
          "report.html",
          RECORD);

  private final Path folder;
  private final ObjectNode record;
  private final OutputFolder out;

  private RunFolder(Path folder, ObjectNode record, Progress progress) {
    this.folder = folder;
    this.record = record;
    out = OutputFolder.claim(folder, RECORD, true, progress);
  }

  /** Keeps a run on the defaults with which it began, which an earlier release may have had. */
  static TrainOptions goingOn(Path folder, TrainOptions given) {
    Path file = folder.resolve(RECORD);
    if (given.overwrite || !Files.exists(file)) {
      return given;
    }
    JsonNode began = Json.read(file).path("options");
    TrainOptions options = given;
    if (options.steadiness == null && !began.has("steadiness")) {
      options = options.withSteadiness(0);
    }
    if (options.learningRate == 0 && began.path("learning_rate").asDouble() > 0) {
      options = options.withLearningRate(began.path("learning_rate").asDouble());
    }
    if (options.network == null && !began.has("network")) {
      options = options.withNetwork(Geometry.VOLUME);
    }
    if (!options.fromShipped || options.shippedVersion != null) {
      return options;
    }
    String start = began.path("from_sha256").asText();
    return ShippedModels.VERSIONS.stream()
        .filter(version -> Hashes.sha256(ShippedModels.bytes(version)).equals(start))
        .findFirst()
        .map(options::fromShipped)
        .orElse(options);
  }

  /** Takes the folder for this run alone, leaving in it only what this same run made earlier. */
  static RunFolder claim(
      Path folder,
      TrainingPlan plan,
      List<CheckedScan> scans,
      Optional<Folds> folds,
      Progress progress) {
    ObjectNode record = Json.document(FORMAT_VERSION).put("command", "train");
    record.set("options", plan.describe());
    ArrayNode rows = record.putArray("scans");
    for (int i = 0; i < scans.size(); i++) {
      ManifestRow row = scans.get(i).row();
      ObjectNode entry = rows.addObject();
      entry
          .put("scan_id", row.scanId())
          .put("participant_id", row.participantId())
          .put("content_sha256", scans.get(i).contentKey())
          .put("qc", row.qc().map(qc -> qc.name().toLowerCase(Locale.ROOT)).orElse(null))
          .put("fold", folds.isPresent() ? folds.get().foldOf(i) : 0);
      TrainingColumns columns = scans.get(i).columns();
      if (columns.copies() != 1) {
        entry.put("copies", columns.copies());
      }
      columns.severity().ifPresent(severity -> entry.put("severity", severity));
    }
    RunFolder run = new RunFolder(folder, record, progress);
    try {
      run.clear(plan.options);
      Json.write(run.out.staging().resolve(RECORD), record);
      run.out.publish();
      run.removeEmptyFolds();
      return run;
    } catch (IOException e) {
      run.close();
      throw MotionqiException.cannotWrite(folder, e);
    } catch (RuntimeException e) {
      run.close();
      throw e;
    }
  }

  /** Refuses another run's results, or marks them to go when the new record is published. */
  private void clear(TrainOptions options) throws IOException {
    List<String> earlier =
        Stream.concat(
                foldFolders().stream()
                    .flatMap(fold -> MODEL_FILES.stream().map(name -> fold + "/" + name)),
                RESULTS.stream())
            .filter(name -> Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS))
            .toList();
    if (options.overwrite) {
      out.protect(Stream.ofNullable(options.from).toList()).supersede(earlier);
    } else if (!earlier.isEmpty() && !isSameRun()) {
      throw OutputFolder.holds(
          folder.resolve(earlier.get(0)), "the result of a run with other data or options");
    }
  }

  private List<String> foldFolders() throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .filter(Files::isDirectory)
          .map(path -> String.valueOf(path.getFileName()))
          .filter(name -> name.matches(FOLD + "[0-9]+"))
          .toList();
    }
  }

  private void removeEmptyFolds() throws IOException {
    for (String fold : foldFolders()) {
      try (Stream<Path> left = Files.list(folder.resolve(fold))) {
        if (left.findAny().isEmpty()) {
          Files.delete(folder.resolve(fold));
        }
      }
    }
  }

  private boolean isSameRun() {
    Path file = folder.resolve(RECORD);
    if (!Files.exists(file)) {
      return false;
    }
    JsonNode earlier = Json.read(file);
    if (earlier.path("format_version").asInt() > FORMAT_VERSION) {
      throw MotionqiException.badData(
          file, "was written by a newer motionqi. Upgrade, or choose another folder with -o.");
    }
    // As text: a number that was read back may have another type.
    return Stream.of("options", "scans")
        .allMatch(key -> earlier.path(key).toString().equals(record.path(key).toString()));
  }

  Path modelFolder(int fold) {
    return fold == 0 ? folder : folder.resolve(FOLD + fold);
  }

  /** Where to write the out-of-fold scores, which {@link #finish} publishes. */
  Path scores() {
    return out.staging().resolve(SCORES);
  }

  Path temporaryCache() {
    return folder.resolve(".tiles");
  }

  /** Writes the curves and the models' checksums, and deletes the temporary cache. */
  void finish(List<TrainResult.Model> models) {
    TsvWriter curves =
        new TsvWriter()
            .column("fold", "The fold left out; 0 without folds")
            .column("iteration", "Batches learnt from")
            .column("loss", "Mean weighted cross-entropy since the last row")
            .column("still_probability", "Mean output on fixed training tiles without motion")
            .column("moved_probability", "Mean output on fixed training tiles with motion")
            .column("output_sd", "SD of the output over both");
    ArrayNode list = record.putArray("models");
    for (TrainResult.Model model : models) {
      list.addObject().put("fold", model.fold()).put("sha256", model.sha256());
      model
          .curve()
          .forEach(
              p ->
                  curves.row(
                      model.fold(),
                      p.iteration(),
                      p.loss(),
                      p.stillProbability(),
                      p.movedProbability(),
                      p.outputSd()));
    }
    curves.write(out.staging().resolve(CURVE));
    Json.write(out.staging().resolve(RECORD), record);
    out.publish();
    Disk.deleteTree(temporaryCache());
  }

  @Override
  public void close() {
    out.close();
  }
}
