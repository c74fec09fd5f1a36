package org.motionqi.infer.archive;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.motionqi.core.Plural;
import org.motionqi.core.Version;
import org.motionqi.datasets.discovery.FoundScans;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.model.Geometry;

/** What holds for a table as a whole: its contrasts, its release, and groups that stand out. */
final class TableWarnings {
  /** The values of the column {@code contrast_validation}. */
  static final Map<String, String> VALIDATIONS =
      Map.of(
          "real", "Tested on real scans of this contrast, with simulated motion",
          "synthetic", "Validated only on synthetic images of this contrast",
          "none", "The model is not known to have been trained or tested on this contrast");

  private TableWarnings() {}

  /** One of the {@link #VALIDATIONS}. */
  static String validation(Settings settings, ScoreRow row) {
    if (row.contrast() == ImageContrast.T1W) {
      return "real";
    }
    if (!settings.models().stream().allMatch(Settings.Model::anyContrast)) {
      return "none";
    }
    boolean clinical = row.contrast() == ImageContrast.T2W || row.contrast() == ImageContrast.FLAIR;
    return clinical && row.kind().equals(Optional.of(Geometry.SLICES)) ? "real" : "synthetic";
  }

  static List<String> of(Plan plan, List<ScoreRow> rows) {
    Settings settings = plan.settings();
    List<ScoreRow> scored = rows.stream().filter(ScoreRow::isScored).toList();
    List<String> cautions = new ArrayList<>();
    skippedContrasts(plan, rows).ifPresent(cautions::add);
    String synthetic = contrasts(scored, row -> validation(settings, row).equals("synthetic"));
    if (!synthetic.isEmpty()) {
      boolean volumes =
          scored.stream()
              .allMatch(
                  row ->
                      validation(settings, row).equals("real")
                          || row.kind().equals(Optional.of(Geometry.VOLUME)));
      cautions.add(
          "Model "
              + settings.modelVersion()
              + " was validated only on synthetic images of "
              + (volumes ? "3D " : "")
              + synthetic
              + ". Rate some of your scans with 'motionqi review' before you rely on it.");
    }
    List<String> types = scored.stream().map(ScoreRow::type).distinct().sorted().toList();
    if (types.size() > 1) {
      cautions.add(
          "The scans are of several types ("
              + String.join(", ", types)
              + "). Their grades can be compared, but scores only within a type."
              + " The columns scan_kind and contrast tell them apart."
              + (plan.threshold() != null && ScoreRow.kinds(scored).size() > 1
                  ? " --threshold flags 2D and 3D scans from one score; --grades takes scores for each."
                  : ""));
    }
    if (!scored.isEmpty() && !scored.get(0).motionqiVersion().equals(Version.current())) {
      cautions.add(
          "These scores were made by motionqi "
              + scored.get(0).motionqiVersion()
              + ". To get this release's scores and grades, score the same scans into this folder again.");
    }
    cautions.addAll(OddGroups.among(scored));
    return cautions;
  }

  private static Optional<String> skippedContrasts(Plan plan, List<ScoreRow> rows) {
    Set<ImageContrast> all = EnumSet.noneOf(ImageContrast.class);
    List<String> counts = new ArrayList<>();
    for (ImageContrast contrast : ImageContrast.values()) {
      Integer count = plan.skipped().get(FoundScans.Skipped.reasonOf(contrast));
      if (count != null) {
        counts.add(Plural.count(count, contrast.label() + " image"));
        all.add(contrast);
      }
    }
    rows.forEach(row -> all.add(row.contrast()));
    return counts.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Not scored: "
                + String.join(", ", counts)
                + ". To score them too, add --contrasts "
                + all.stream().map(ImageContrast::label).collect(Collectors.joining(","))
                + ".");
  }

  private static String contrasts(List<ScoreRow> rows, Predicate<ScoreRow> which) {
    return rows.stream()
        .filter(which)
        .map(ScoreRow::contrast)
        .distinct()
        .sorted()
        .map(ImageContrast::label)
        .collect(Collectors.joining(", "));
  }
}
