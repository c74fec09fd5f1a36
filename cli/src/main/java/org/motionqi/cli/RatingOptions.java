package org.motionqi.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.motionqi.datasets.RatingScale;
import picocli.CommandLine.Option;

/** How a table of ratings is matched and read. */
final class RatingOptions {
  @Option(
      names = "--higher-rating",
      paramLabel = "better|worse",
      description =
          "What a higher numeric rating means (default: better for MRIQC's -1, 0, 1 and for a"
              + " two-valued column named like 'pass'; otherwise worse).")
  private RatingScale.@Nullable Higher higher;

  @Option(
      names = "--levels",
      split = ",",
      paramLabel = "RATING",
      description = "All ratings from best to worst, as in none,mild,severe.")
  private List<String> levels = new ArrayList<>();

  @Option(
      names = "--fail-from",
      paramLabel = "RATING",
      description = "The mildest rating that counts as failed (default: only the worst does).")
  private @Nullable String failFrom;

  @Option(
      names = "--missing",
      arity = "1..*",
      paramLabel = "CODE",
      description =
          "Values that mean no rating or no score, such as 99. Write qc=9 for one column only.")
  private List<String> missing = new ArrayList<>();

  @Option(
      names = "--as-is",
      arity = "1..*",
      paramLabel = "COLUMN",
      description = "Columns whose values are real, though they look like such codes.")
  private List<String> asIs = new ArrayList<>();

  @Option(
      names = "--id",
      paramLabel = "COLUMN",
      description = "The identifier column, where its name is not a usual one. Repeatable.")
  List<String> idColumns = new ArrayList<>();

  RatingScale scale() {
    return RatingScale.unstated()
        .withHigher(higher)
        .withLevels(levels)
        .withFailFrom(failFrom)
        .withMissing(missing, asIs);
  }

  ObjectNode addTo(ObjectNode options) {
    return options
        .putPOJO("higher_rating", higher)
        .putPOJO("levels", levels)
        .put("fail_from", failFrom)
        .putPOJO("missing", missing)
        .putPOJO("as_is", asIs)
        .putPOJO("id", idColumns);
  }
}
