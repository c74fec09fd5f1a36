package org.motionqi.review;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.FolderLock;
import org.motionqi.core.Hashes;
import org.motionqi.core.OutputFolder;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.Qc;
import org.motionqi.datasets.table.TsvWriter;
import org.motionqi.infer.evaluate.RatedSample;

/** Writes the tables for {@code evaluate} and {@code train}. One that was edited is kept aside. */
final class ReviewTables {
  static final String RATINGS = "ratings.tsv";
  static final String MANIFEST = "manifest.tsv";

  private static final Map<String, String> GRADES =
      Map.of("none", "No motion", "mild", "Mild motion", "severe", "Severe motion");

  private final Path folder;
  private final Archive archive;
  private final Progress progress;

  private final FolderLock lock;

  /** What each table was last made from. */
  private final Map<String, Object> written = new HashMap<>();

  ReviewTables(Path folder, Archive archive, FolderLock lock, Progress progress) {
    this.lock = lock;
    this.folder = folder;
    this.archive = archive;
    this.progress = progress;
  }

  void write(Work work, Manifest painted) {
    Map<String, Grade> consensus = work.consensus();
    if (!consensus.isEmpty() || Files.exists(folder.resolve(RATINGS))) {
      replace(RATINGS, work.raters(), file -> ratings(work, consensus).write(file));
    }
    if (!painted.rows().isEmpty() || Files.exists(folder.resolve(MANIFEST))) {
      replace(
          MANIFEST,
          painted.rows().stream().map(row -> List.of(row.scanId(), row.image(), row.qc())).toList(),
          painted::write);
    }
  }

  /** What follows {@code rating_} in each rater's column: plain letters, and all different. */
  static List<String> columnEndings(List<Rater> raters) {
    List<String> endings = new ArrayList<>();
    for (Rater rater : raters) {
      String plain = rater.name().toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
      String ending = plain;
      for (int n = endings.size() + 1; ending.isEmpty() || endings.contains(ending); n++) {
        ending = plain + n;
      }
      endings.add(ending);
    }
    return endings;
  }

  private TsvWriter ratings(Work work, Map<String, Grade> consensus) {
    TsvWriter table =
        new TsvWriter()
            .column("scan_id", "The scan, as in scores.tsv")
            .column("participant_id", "The person")
            .column(
                "rating",
                "The raters pooled: the median of their grades; between two, the worse",
                GRADES)
            .column("qc", "The verdict", Map.of("pass", "None or mild", "fail", "Severe"))
            .column(RatedSample.COLUMN, "The inverse of the scan's chance of being drawn")
            .column("blind", "False if the scan was opened beside its score before it was rated");
    List<String> endings = columnEndings(work.raters());
    List<Map<String, Grade>> columns = new ArrayList<>();
    for (int r = 0; r < endings.size(); r++) {
      Rater rater = work.raters().get(r);
      table.column("rating_" + endings.get(r), "The grade given by " + rater.name(), GRADES);
      table.column("repeat_" + endings.get(r), "Their grade when the scan came again", GRADES);
      columns.add(rater.ratings(false));
      columns.add(rater.ratings(true));
    }
    Set<String> notBlind = work.notBlind();
    consensus.forEach(
        (id, grade) -> {
          List<@Nullable Object> cells =
              new ArrayList<>(
                  List.of(
                      id,
                      archive.get(id).participant(),
                      grade,
                      grade == Grade.SEVERE ? Qc.FAIL : Qc.PASS,
                      work.weight(id),
                      !notBlind.contains(id)));
          columns.forEach(column -> cells.add(column.get(id)));
          table.row(cells);
        });
    return table;
  }

  private void replace(String name, Object source, Consumer<Path> writer) {
    if (source.equals(written.get(name)) && Files.exists(folder.resolve(name))) {
      return;
    }
    try (OutputFolder out = OutputFolder.inTurn(lock, folder, name, progress)) {
      Path next = out.staging().resolve(name);
      writer.accept(next);
      // A table that says the same as its successor is nobody's edit.
      out.knownBy(Map.of(name, List.of(Hashes.sha256(next))));
      out.supersede(List.of(String.valueOf(TsvWriter.dictionaryOf(next).getFileName())));
      out.publish();
    }
    written.put(name, source);
  }
}
