package org.motionqi.datasets.discovery;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.motionqi.core.Groups;
import org.motionqi.core.ImageFiles;

/**
 * A file name that a converter made from the scanner's protocol, such as {@code t2_tse_tra_4}, or
 * dcm2niix's default, {@code P01_t2_tse_tra_20190304101500_4}.
 *
 * @param place the nearest folder that may be a person's
 * @param prefix what stands before the protocol, if that may be a person; otherwise empty
 * @param protocol what follows, less the time and the number
 */
record ProtocolName(Path place, String prefix, String protocol) {
  /**
   * The time, if any, and the series' number. A number with a leading zero is more likely a
   * person's.
   */
  static final String ENDING = "(_\\d{14})?_[1-9]\\d{0,3}[a-z]?";

  private static final String WORD =
      "(?:[23]d|ax(?:ial)?|tra|sag(?:ittal)?|cor(?:onal)?|[es]?t[12]w?|pdw|pd(?=.[tf]?se)|flair"
          + "|[tf]?se|tirm|ir|mp-?rage|f?spgr|bravo|tfe|fl[23]d|spc|cube)(?![a-z0-9])";
  private static final Pattern NAME =
      Pattern.compile(
          "(?i)(?:(.*?)_)??(" + WORD + "(?:[_ -]" + WORD + "|(?=.*_\\d{14})).*?)" + ENDING);

  /** Without a number, every word must be a protocol's. */
  private static final Pattern BARE =
      Pattern.compile(
          "(?i)(?:(.*?)_)??(" + WORD + "(?:[_ -](?:" + WORD + "|dark-fluid|fs|gd|pre|post))+)");

  /** More scans of one protocol in a folder are of several people, whom the numbers count. */
  private static final int MOST_REPEATS = 4;

  static Optional<ProtocolName> of(String name, Path place) {
    Matcher parts = NAME.matcher(name);
    boolean numbered = parts.matches();
    if (!numbered && !parts.usePattern(BARE).matches()) {
      return Optional.empty();
    }
    String prefix = Objects.requireNonNullElse(parts.group(1), "");
    if (FolderNames.namesNobody(prefix) || prefix.equals(ImageFiles.name(place))) {
      prefix = "";
    } else if ((!numbered || parts.group(3) == null) && !prefix.matches(".*\\d.*")) {
      // A group, perhaps, as in HC_T1_MPRAGE_12.
      return Optional.empty();
    }
    return Optional.of(new ProtocolName(place, prefix, parts.group(2).toLowerCase(Locale.ROOT)));
  }

  /**
   * The people of those names that leave no doubt. If all would be one person, the folder or the
   * prefix may as well be the whole study's, and there are none.
   */
  static Map<Integer, String> people(Map<Integer, ProtocolName> names) {
    Map<ProtocolName, Integer> repeats = Groups.counts(names.values().stream());
    Set<List<Object>> crowded = new HashSet<>();
    Map<String, Set<Path>> places = new HashMap<>();
    Map<Path, Set<String>> prefixes = new HashMap<>();
    repeats.forEach(
        (name, count) -> {
          if (count > MOST_REPEATS) {
            crowded.add(List.of(name.place, name.prefix));
          }
          places.computeIfAbsent(name.prefix, unused -> new HashSet<>()).add(name.place);
          prefixes.computeIfAbsent(name.place, unused -> new HashSet<>()).add(name.prefix);
        });
    // Folders of one name, as in P01/MR1 and P02/MR1, are visits.
    Map<String, Integer> folders = Groups.counts(prefixes.keySet().stream().map(ImageFiles::name));
    Map<Integer, String> people = new HashMap<>();
    names.forEach(
        (i, name) -> {
          if (crowded.contains(List.of(name.place, name.prefix))) {
            return;
          }
          String folder = ImageFiles.name(name.place);
          boolean above = name.prefix.equals(ImageFiles.name(ImageFiles.folderOf(name.place)));
          if (!name.prefix.isEmpty()
              && (above || places.getOrDefault(name.prefix, Set.of()).size() == 1)) {
            people.put(i, name.prefix);
          } else if (folders.getOrDefault(folder, 0) == 1
              && (name.prefix.isEmpty()
                  || prefixes.getOrDefault(name.place, Set.of()).size() == 1)) {
            people.put(i, folder);
          }
        });
    return Set.copyOf(people.values()).size() > 1 ? people : Map.of();
  }
}
