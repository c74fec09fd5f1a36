package org.motionqi.datasets.manifest;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.motionqi.core.ImageFiles;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.ManifestRow;
import org.motionqi.datasets.RatingScale;
import org.motionqi.datasets.Ratings;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.datasets.text.CellText;
import org.motionqi.datasets.text.Words;

/** Pairs scans with their annotations and ratings. What finds no partner gets a warning. */
public final class ManifestBuilder {
  private static final Pattern LABEL_WORDS =
      Pattern.compile(
          "(?i)(_(desc|label)-[a-z0-9]+)|(^|[_. -])"
              + "(annot(ations?)?|labels?|seg(mentation)?|dseg|mask)(?=$|[_. -])");

  private final List<ManifestRow> rows;
  private final List<String> account = new ArrayList<>();
  private final Progress progress;

  /** Starts from the scans. */
  public ManifestBuilder(List<ManifestRow> scans, Progress progress) {
    this.rows = new ArrayList<>(Manifest.of(scans).rows());
    this.progress = progress;
  }

  /**
   * Gives each label image to the scan that it is named after, less a word such as {@code _labels}
   * or {@code _dseg}. Where that fits several scans, the folders decide.
   *
   * @throws MotionqiException if an image fits several scans, or a scan gets two
   */
  public ManifestBuilder annotations(List<Path> labelImages) {
    Map<Integer, Path> given = new HashMap<>();
    List<String> strays = new ArrayList<>();
    List<String> stems = rows.stream().map(row -> ImageFiles.stem(row.image())).toList();
    List<BidsName> names = rows.stream().map(row -> BidsName.parse(row.scanId())).toList();
    Set<Path> scans =
        rows.stream().map(row -> Manifest.physical(row.image())).collect(Collectors.toSet());
    for (Path file : labelImages) {
      if (scans.contains(Manifest.physical(file))) {
        continue;
      }
      List<Integer> fitting = fitting(file, stems, names);
      if (fitting.size() > 1) {
        List<String> ids = fitting.stream().map(i -> rows.get(i).scanId()).toList();
        throw MotionqiException.badData(
            file, "fits several scans (" + Words.some(ids, 3) + "). Name it after one of them.");
      }
      if (fitting.isEmpty()) {
        strays.add(file.toString());
        continue;
      }
      int row = fitting.get(0);
      Path other = given.put(row, file);
      if (other != null) {
        throw MotionqiException.badData(
            file, "annotates the same scan as " + other + ". Move one of them away.");
      }
      rows.set(row, rows.get(row).withAnnotation(file));
    }
    if (!strays.isEmpty()) {
      progress.warn(
          "No scan fits "
              + Words.some(strays, 3)
              + ". Name an annotation after its scan, as in "
              + rows.get(0).scanId()
              + "_labels.nii.gz.");
    }
    return this;
  }

  private List<Integer> fitting(Path file, List<String> stems, List<BidsName> names) {
    String stem = ImageFiles.stem(file);
    String base = LABEL_WORDS.matcher(stem).replaceAll("").replaceFirst("^[_. -]+", "");
    BidsName name = BidsName.parse(base);
    Path folder = Manifest.physical(file).getParent();
    IntPredicate beside =
        i -> java.util.Objects.equals(Manifest.physical(rows.get(i).image()).getParent(), folder);
    IntPredicate ownFolder =
        i ->
            rows.get(i)
                .participantId()
                .equalsIgnoreCase(ImageFiles.name(ImageFiles.folderOf(file)));
    IntPredicate sameStem = i -> stems.get(i).equalsIgnoreCase(base);
    // Labels drawn on a person's T2w image are not those of the T1w.
    IntPredicate sameContrast =
        i ->
            name.suffix().isEmpty()
                || names.get(i).suffix().isEmpty()
                || name.suffix().equalsIgnoreCase(names.get(i).suffix());
    List<IntPredicate> rules =
        List.of(
            i -> rows.get(i).scanId().equalsIgnoreCase(stem),
            i -> rows.get(i).scanId().equalsIgnoreCase(base),
            sameStem.and(beside.or(ownFolder)),
            sameStem,
            i ->
                names.get(i).subject().equalsIgnoreCase(name.subject())
                    && names.get(i).entities().equals(name.entities()),
            i ->
                rows.get(i).participantId().equalsIgnoreCase(name.subject())
                    && names.get(i).entities().entrySet().containsAll(name.entities().entrySet()),
            i -> base.isEmpty() && beside.or(ownFolder).test(i));
    return rules.stream()
        .map(
            rule -> IntStream.range(0, rows.size()).filter(sameContrast.and(rule)).boxed().toList())
        .filter(found -> !found.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  /** Fills the {@code qc} column from a table, which is matched as in a {@link Join}. */
  public ManifestBuilder ratings(
      Table table, String column, RatingScale scale, List<String> idColumns) {
    String name = table.columnName(column);
    Join join = Join.of(List.of(asTable(), table), idColumns);
    Ratings ratings = Ratings.of(join, List.of(name), scale, progress::warn).get(0);
    int[] scanRows = join.sourceRows(0);
    int[] ratingRows = join.sourceRows(1);
    for (int i = 0; i < scanRows.length; i++) {
      if (i > 0 && scanRows[i] == scanRows[i - 1]) {
        throw MotionqiException.badData(
            table.where(ratingRows[i], column)
                + ": is a second rating of "
                + CellText.quoted(rows.get(scanRows[i]).scanId())
                + ". Keep one row for each scan.");
      }
      rows.set(scanRows[i], rows.get(scanRows[i]).withQc(ratings.qc(i).orElse(null)));
    }
    if (IntStream.of(ratingRows).distinct().count() < ratingRows.length) {
      progress.warn(table.name() + " rates people, so all scans of a person got the same rating.");
    }
    join.doubts().forEach(progress::warn);

    List<String> unmatched = join.leftOut().stream().map(Join.LeftOut::id).toList();
    if (!unmatched.isEmpty()) {
      progress.warn(
          "Scans without a rating, or ratings without a scan: " + Words.some(unmatched, 3) + ".");
    }
    account.addAll(join.account());
    if (ratings.isAssumed()) {
      progress.warn(ratings.description());
    }
    account.add(ratings.description());
    return this;
  }

  /** Fills the {@code fold} column, as {@link Folds} splits the rows. Give the ratings first. */
  public ManifestBuilder folds(int count, long seed) {
    Folds folds = Folds.of(build(), count, seed);
    for (int i = 0; i < rows.size(); i++) {
      rows.set(i, rows.get(i).withFold(folds.foldOf(i)));
    }
    return this;
  }

  /** Sentences on how the ratings were matched and read. */
  public List<String> account() {
    return List.copyOf(account);
  }

  public Manifest build() {
    return Manifest.of(rows);
  }

  private Table asTable() {
    return Tables.ofIdentifiers(
            Path.of("the scans"), rows.stream().map(ManifestRow::participantId).toList())
        .withText("scan_id", rows.stream().map(ManifestRow::scanId).toList());
  }
}
