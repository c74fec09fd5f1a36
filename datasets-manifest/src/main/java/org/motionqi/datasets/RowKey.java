package org.motionqi.datasets;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.internal.RowNames;

/**
 * Whom and what a row is about.
 *
 * @param label the row's most specific identifier, as written
 * @param scan the scan's name, or empty if the table names none
 * @param entities session, run and the like, in canonical spelling
 * @param rows the row in each of the tables joined so far
 */
record RowKey(
    String label,
    String person,
    String scan,
    Map<String, String> entities,
    String suffix,
    int[] rows) {

  /**
   * The keys of the rows that have an identifier. Refuses two rows with the same, unless repeats
   * are expected and the rows name no scan.
   */
  static List<RowKey> of(Table table, IdColumns ids, boolean repeats) {
    List<RowKey> keys = new ArrayList<>();
    Map<List<Object>, RowKey> seen = new HashMap<>();
    boolean byFileName = ids.scan() != null && fileNamesDiffer(table, ids.scan());
    for (int row = 0; row < table.rowCount(); row++) {
      RowKey key = of(table, ids, row, byFileName);
      if (key == null) {
        continue;
      }
      String person = Identifiers.Rule.CASE.key(key.person);
      RowKey earlier = seen.put(List.of(person, key.scan, key.entities, key.suffix), key);
      if (earlier != null && !(repeats && key.scan.isEmpty())) {
        throw MotionqiException.badData(
            table.name()
                + ": "
                + CellText.quoted(key.label)
                + " is a duplicate: it is on lines "
                + table.line(earlier.rows[0])
                + " and "
                + table.line(row)
                + ". Remove one or, if they are different scans, tell them apart in a scan_id or"
                + " session_id column. A group analysis of repeated scans needs --repeated.");
      }
      keys.add(key);
    }
    return keys;
  }

  private static @Nullable RowKey of(Table table, IdColumns ids, int row, boolean byFileName) {
    String person = ids.person() == null ? null : table.text(row, ids.person());
    String scan = ids.scan() == null ? null : table.text(row, ids.scan());
    int longitudinal = person == null ? -1 : person.indexOf(".long.");
    if (person != null && longitudinal > 0) {
      person = person.substring(0, longitudinal); // FreeSurfer's SCAN.long.TEMPLATE
    }
    String written = scan != null ? scan : person;
    if (written == null) {
      return null;
    }
    String name = byFileName ? fileName(written) : lastPart(written);
    BidsName whose = BidsName.parse(person != null ? lastPart(person) : name);
    BidsName which = scan == null ? whose : BidsName.parse(name);
    Map<String, String> entities = new TreeMap<>(whose.entities());
    entities.putAll(which.entities());
    StringBuilder label = new StringBuilder(written);
    ids.entities()
        .forEach(
            (entity, column) -> {
              String text = table.text(row, column);
              if (text != null && !entities.containsKey(entity)) {
                String value = text.replaceFirst("(?i)^" + entity + "-", "");
                entities.put(entity, value);
                label.append(scan == null ? "_" + entity + "-" + value : "");
              }
            });
    entities.replaceAll((entity, value) -> Identifiers.canonical(value));
    return new RowKey(
        label.toString(),
        whose.subject().isEmpty() ? (person != null ? person : written) : whose.subject(),
        scan == null ? "" : BidsName.stem(name),
        entities.isEmpty() ? Map.of() : entities,
        Words.fold(which.suffix()),
        new int[] {row});
  }

  /** Drops the folders before a BIDS name, and the slash that a shell leaves after a folder. */
  private static String lastPart(String id) {
    String text = id.length() > 1 && id.endsWith("/") ? id.substring(0, id.length() - 1) : id;
    return fileName(text).startsWith("sub-") ? fileName(text) : RowNames.bidsForm(text);
  }

  private static String fileName(String path) {
    return path.substring(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  }

  /** Whether a column holds paths of images that can be told apart without their folders. */
  private static boolean fileNamesDiffer(Table table, String column) {
    Set<String> stems = new HashSet<>();
    for (int row = 0; row < table.rowCount(); row++) {
      String text = table.text(row, column);
      if (text != null
          && (BidsName.stem(text).equals(text) || !stems.add(BidsName.stem(fileName(text))))) {
        return false;
      }
    }
    return true;
  }

  /** The scan's name if there is one, else the identifier as written. */
  String name() {
    return scan.isEmpty() ? label : scan;
  }

  /**
   * Whether two rows of one person can be about the same scan. Two whole file names must agree in
   * all that identifies a scan; otherwise only the entities that both have must agree.
   */
  boolean fits(RowKey other, Set<String> sharedSuffixes) {
    boolean whole = !suffix.isEmpty() && suffix.equals(other.suffix);
    if (!whole
        && !suffix.isEmpty()
        && !other.suffix.isEmpty()
        && (sharedSuffixes.contains(suffix) || sharedSuffixes.contains(other.suffix))) {
      return false;
    }
    return agrees(other, whole) && other.agrees(this, whole);
  }

  private boolean agrees(RowKey other, boolean whole) {
    for (var entity : entities.entrySet()) {
      String theirs = other.entities.get(entity.getKey());
      boolean needed = whole && !Set.of("desc", "space", "res").contains(entity.getKey());
      if (theirs == null ? needed : !theirs.equals(entity.getValue())) {
        return false;
      }
    }
    return true;
  }

  /** The key of this row joined with a row of the next table. */
  RowKey with(RowKey next) {
    int[] joined = java.util.Arrays.copyOf(rows, rows.length + 1);
    joined[rows.length] = next.rows[0];
    Map<String, String> all = new TreeMap<>(next.entities);
    all.putAll(entities);
    boolean finer = scan.isEmpty() && (!next.scan.isEmpty() || all.size() > entities.size());
    // A person who is known only by a scan's name gives way to one who is stated.
    boolean stated =
        person.equals(name()) && next.scan.equals(name()) && !next.person.equals(next.scan);
    return new RowKey(
        finer ? next.label : label,
        stated ? next.person : person,
        scan.isEmpty() ? next.scan : scan,
        all.isEmpty() ? Map.of() : all,
        suffix.isEmpty() ? next.suffix : suffix,
        joined);
  }
}
