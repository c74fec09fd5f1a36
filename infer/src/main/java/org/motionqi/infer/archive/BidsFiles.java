package org.motionqi.infer.archive;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.Json;
import org.motionqi.core.Version;
import org.motionqi.infer.RoiKind;
import org.motionqi.infer.ScanScore;
import org.motionqi.infer.archive.ScanFiles.Product;

/** The metadata of a BIDS derivative. Plain output folders have the same sidecar for each map. */
final class BidsFiles {
  private static final String SOURCE_NAME = "raw";

  /** What BIDS has no name for. */
  private static final String IGNORED =
      """
      /scores*.tsv
      /scores*.json
      /regions*.tsv
      /regions.json
      /report*.html
      /run.json
      /previews
      /slurm
      """;

  private static final String README =
      """
      Head-motion maps and scores of the structural scans of a BIDS data set, made by motionqi.

      *_desc-motion_probseg    the probability of motion in each voxel; its sidecar has the score
      *_desc-motionroi_mask    the region over which the score is the mean of that map
      *_desc-motionsd_probseg  the map's standard deviation over dropout samples, if asked for
      scores.tsv, report.html  all scores, written at the group level
      """;

  private BidsFiles() {}

  /** Writes the files at the top of the derivative. */
  static void describe(Store store, Plan plan) {
    Settings settings = plan.settings();
    String source = Path.of(Objects.requireNonNull(plan.dataset())).toUri().toString();
    Path file = store.folder().resolve(Store.DESCRIPTION);
    // Users add their authors and licence to this file, so other keys are kept.
    ObjectNode description =
        Files.exists(file) && Json.read(file) instanceof ObjectNode earlier
            ? earlier
            : Json.mapper().createObjectNode().put("Name", "motionqi head-motion scores");
    description.put("BIDSVersion", "1.9.0").put("DatasetType", "derivative");
    description
        .putArray("GeneratedBy")
        .addObject()
        .put("Name", "motionqi")
        .put("Version", Version.current())
        .put("Description", "Model " + settings.modelVersion() + ", ROI " + settings.roi().label());
    description.putArray("SourceDatasets").addObject().put("URL", source);
    description.putObject("DatasetLinks").put(SOURCE_NAME, source);
    Json.write(file, description);
    writeIfAbsent(store.folder().resolve(".bidsignore"), IGNORED);
    writeIfAbsent(store.folder().resolve("README"), README);
  }

  /** The sidecar of one of a scan's images. */
  static ObjectNode sidecar(Plan plan, Entry scan, ScanScore score, Product product) {
    Settings settings = plan.settings();
    ObjectNode json = Json.mapper().createObjectNode();
    switch (product) {
      case ROI_SIDECAR ->
          json.put("Description", settings.roi().description())
              .put("Type", settings.roi() == RoiKind.BRAIN ? "Brain" : "ROI");
      case UNCERTAINTY_SIDECAR ->
          json.put("Description", "The SD of the probability of motion over dropout samples");
      default ->
          json.put("Description", "The probability of motion")
              .put("MotionScore", score.motionScore())
              .put("Precision", score.precision().label())
              .put("ROI", settings.roi().label());
    }
    var sources = json.putArray("Sources");
    scan.files().forEach(file -> sources.add(source(plan, file)));
    json.put("MotionqiVersion", Version.current());
    json.put("ModelVersion", settings.modelVersion());
    var checksums = json.putArray("ModelSHA256");
    settings.models().forEach(model -> checksums.add(model.sha256()));
    return json;
  }

  private static String source(Plan plan, String file) {
    if (plan.dataset() == null) {
      return file;
    }
    Path relative = Path.of(plan.dataset()).relativize(Path.of(file));
    return "bids:" + SOURCE_NAME + ":" + relative.toString().replace(File.separatorChar, '/');
  }

  private static void writeIfAbsent(Path file, String text) {
    if (!Files.exists(file)) {
      AtomicFiles.writeString(file, text);
    }
  }
}
