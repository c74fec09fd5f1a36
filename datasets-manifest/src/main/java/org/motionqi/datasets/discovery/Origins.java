package org.motionqi.datasets.discovery;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Progress;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.datasets.names.BidsName;

/** Site and scanner, from sidecars and participants.tsv. A damaged one is only a warning. */
final class Origins {
  private static final List<String> FIELDS =
      List.of(
          "InstitutionName",
          "Manufacturer",
          "ManufacturersModelName",
          "MagneticFieldStrength",
          "StationName",
          "DeviceSerialNumber",
          "MRAcquisitionType");

  private final Progress progress;
  private final Map<Path, Map<String, String>> sitesByRoot = new HashMap<>();
  private final Set<String> reported = new HashSet<>();

  Origins(Progress progress) {
    this.progress = progress;
  }

  Map<String, String> of(ImageCandidate image) {
    for (MotionqiException fault : image.metadata().faults()) {
      if (reported.add(String.valueOf(fault.getMessage()))) {
        progress.warn(fault.getMessage() + " Going on without its site and scanner.");
      }
    }
    Map<String, String> fields = new HashMap<>();
    FIELDS.forEach(field -> fields.put(field, image.metadata().text(field)));
    Path root = Bids.rootOf(image.image());
    if (root != null) {
      String subject = BidsName.parse(FileNames.name(image.image())).subject();
      Map<String, String> sites =
          sitesByRoot.computeIfAbsent(root.toAbsolutePath().normalize(), this::sites);
      fields.put("site", sites.getOrDefault(subject, ""));
    }
    fields.values().removeIf(String::isEmpty);
    return fields;
  }

  private Map<String, String> sites(Path root) {
    Path file = root.resolve("participants.tsv");
    Map<String, String> sites = new HashMap<>();
    try {
      if (Files.isRegularFile(file)) {
        Table table = Tables.read(file);
        String column = table.has("site") ? "site" : "site_id";
        for (int row = 0; table.has(column) && row < table.rowCount(); row++) {
          String id = table.text(row, "participant_id");
          String site = table.text(row, column);
          if (id != null && site != null) {
            sites.put(id.startsWith("sub-") ? id : "sub-" + id, site);
          }
        }
      }
    } catch (MotionqiException e) {
      progress.warn(e.getMessage() + " Going on without its sites.");
    }
    return sites;
  }
}
