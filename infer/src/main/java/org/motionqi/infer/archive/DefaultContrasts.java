package org.motionqi.infer.archive;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Progress;
import org.motionqi.datasets.discovery.FoundScans;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.datasets.discovery.Scan;
import org.motionqi.datasets.discovery.ScanSearch;
import org.motionqi.model.Geometry;

/**
 * What to take from folders when no contrasts are named. A research study is measured on its 3D T1w
 * scans: its table needs one row for each of those, and their FreeSurfer cortex. Of a clinical
 * archive, every routine series is wanted.
 */
public final class DefaultContrasts {
  /** Those on which the default model was tested with real 2D scans. */
  private static final Set<ImageContrast> CLINICAL =
      Set.of(ImageContrast.T1W, ImageContrast.T2W, ImageContrast.FLAIR);

  private DefaultContrasts() {}

  /** Runs a search with the contrasts that suit what it finds. */
  public static FoundScans search(ScanSearch search, Progress progress) {
    return search(search, null, () -> true, progress);
  }

  /**
   * The same for a job.
   *
   * @param earlier the folder's plan, whose other contrasts stay when scans are added
   * @param canScoreClinical whether the job's models and ROI serve such scans
   */
  static FoundScans search(
      ScanSearch search,
      @Nullable Plan earlier,
      BooleanSupplier canScoreClinical,
      Progress progress) {
    List<String> warnings = new ArrayList<>();
    FoundScans all = search.contrasts(CLINICAL).run(Progress.ofWarnings(warnings::add));
    List<Scan> t1 =
        all.scans().stream()
            .filter(scan -> scan.contrast().map(ImageContrast::isT1Weighted).orElse(true))
            .toList();
    boolean begun =
        earlier != null
            && earlier.scans().stream().anyMatch(scan -> !scan.contrastOrT1w().isT1Weighted());
    if (!all.scans().isEmpty()
        && (t1.size() == all.scans().size()
            || ((begun || isClinical(all.scans(), t1)) && canScoreClinical.getAsBoolean()))) {
      warnings.forEach(progress::warn);
      return all;
    }
    return search.contrasts(Set.of(ImageContrast.T1W)).run(progress);
  }

  private static boolean isClinical(List<Scan> all, List<Scan> t1) {
    return t1.stream().allMatch(scan -> scan.segmentation().isEmpty())
        && (2 * people(t1) < people(all)
            || t1.stream()
                .filter(scan -> scan.contrast().isPresent())
                .map(Inputs::kind)
                .anyMatch(Optional.of(Geometry.SLICES)::equals));
  }

  private static long people(List<Scan> scans) {
    return scans.stream().map(Scan::participantId).distinct().count();
  }
}
