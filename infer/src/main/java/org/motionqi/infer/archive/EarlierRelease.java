package org.motionqi.infer.archive;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.motionqi.core.Progress;
import org.motionqi.datasets.discovery.FoundScans.Skipped;

/**
 * Lets a folder that another release began go on. That release may have named scans differently, or
 * taken images that this one passes over; none of its scores is given up for that.
 */
final class EarlierRelease {
  /** The scans that it scored, by their files. */
  private final Map<List<String>, Entry> scored = new LinkedHashMap<>();

  private final String version;

  EarlierRelease(Store store, Plan plan) {
    version = plan.settings().motionqiVersion();
    for (Entry scan : plan.scans()) {
      if (store.saved(scan, plan.settings()).filter(s -> s.scored() && !s.isOurs()).isPresent()) {
        scored.put(scan.files(), scan);
      }
    }
  }

  /**
   * The scans that were found, with the scored ones under their old names, and after them those
   * that were scored and are now passed over.
   *
   * @param keepUnsegmented whether a scan that was scored without a segmentation stays without one
   */
  List<Entry> join(
      List<Entry> found, List<Skipped> skipped, boolean keepUnsegmented, Progress progress) {
    List<Entry> passedOver = passedOver(found, skipped);
    Set<String> taken = new HashSet<>();
    passedOver.forEach(scan -> taken.add(fold(scan.scanId())));
    Map<Entry, Entry> known = new HashMap<>();
    for (Entry scan : found) {
      Entry old = scored.get(scan.files());
      if (old != null) {
        known.put(scan, old);
        taken.add(fold(old.scanId()));
      }
    }
    List<Entry> all = new ArrayList<>();
    for (Entry scan : found) {
      Entry old = known.get(scan);
      if (old == null) {
        String id = scan.scanId();
        for (int n = 2; !taken.add(fold(id)); n++) {
          id = scan.scanId() + "_" + n;
        }
        all.add(scan.withScanId(id));
      } else {
        Entry same = scan.withScanId(old.scanId());
        all.add(keepUnsegmented && old.segmentation() == null ? same.withSegmentation(null) : same);
      }
    }
    if (!passedOver.isEmpty()) {
      progress.warn(
          "Images that motionqi "
              + version
              + " scored are no longer taken for scans of their own ("
              + passedOver.size()
              + ", such as "
              + passedOver.get(0).image()
              + "). Their rows stay; leave them out of an analysis, or score afresh with --overwrite.");
    }
    all.addAll(passedOver);
    return all;
  }

  private List<Entry> passedOver(List<Entry> found, List<Skipped> skipped) {
    Set<List<String>> current = new HashSet<>();
    Set<Path> seen = new HashSet<>();
    skipped.forEach(each -> seen.add(Path.of(Entry.absolute(each.path()))));
    for (Entry scan : found) {
      current.add(scan.files());
      scan.files().forEach(file -> seen.add(Path.of(file)));
    }
    return scored.values().stream()
        .filter(old -> !current.contains(old.files()) && isWithin(old.imagePath(), seen))
        .toList();
  }

  private static boolean isWithin(Path file, Set<Path> places) {
    for (Path path = file; path != null; path = path.getParent()) {
      if (places.contains(path)) {
        return true;
      }
    }
    return false;
  }

  private static String fold(String scanId) {
    return scanId.toLowerCase(Locale.ROOT);
  }
}
