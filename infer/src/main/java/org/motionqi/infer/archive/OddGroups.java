package org.motionqi.infer.archive;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.motionqi.core.Groups;
import org.motionqi.core.Ranks;

/**
 * Finds a site, scanner or protocol whose scores nearly all lie above or below those of the other
 * scans of the same contrast, 2D and 3D scans apart. People differ in how they move, but hardly
 * that cleanly.
 */
final class OddGroups {
  private static final int FEWEST_SCANS = 5;

  /** The share of all pairs, of a scan of the group and another, that must lie the same way. */
  private static final double LEAST_SHARE = 0.9;

  private static final double LEAST_GAP = 0.04;

  /** The chance of a false alarm in a table, for each way of grouping it. */
  private static final double ALPHA = 0.05;

  private static final int MOST_NAMED = 4;

  private OddGroups() {}

  /** A sentence for each such group, and then what to do; empty if there is none. */
  static List<String> among(List<ScoreRow> scored) {
    Map<List<String>, String> found = new LinkedHashMap<>();
    for (List<ScoreRow> rows : groups(scored, row -> Optional.of(row.type())).values()) {
      compare(rows, "site ", ScoreRow::site, found);
      compare(rows, "scanner ", ScoreRow::scanner, found);
      compare(rows, "the protocol with voxels of ", ScoreRow::voxelSize, found);
    }
    if (found.isEmpty()) {
      return List.of();
    }
    return List.of(
        found.values().stream().limit(MOST_NAMED).collect(Collectors.joining(" "))
            + (found.size() > MOST_NAMED ? " More groups differ likewise." : "")
            + " The cause may be the scanner or the protocol, and not motion. Look at some of those"
            + " scans before you trust their grades.");
  }

  private static void compare(
      List<ScoreRow> rows,
      String kind,
      Function<ScoreRow, Optional<String>> key,
      Map<List<String>, String> found) {
    Map<String, List<ScoreRow>> groups = groups(rows, key);
    double[] all = sortedScores(rows);
    groups.forEach(
        (name, group) -> {
          double n = group.size();
          double others = all.length - n;
          // Of two groups that differ from each other, the smaller is the odd one.
          if (n < FEWEST_SCANS || n > others) {
            return;
          }
          double[] own = sortedScores(group);
          double[] rest = without(all, own);
          double above =
              Arrays.stream(own).map(score -> countBelow(rest, score)).sum() / n / others;
          double gap = Ranks.quantile(own, 0.5) - Ranks.quantile(rest, 0.5);
          // Mann and Whitney's z, whose tail is at most the normal density over z.
          double z = (above - 0.5) * Math.sqrt(12 * n * others / (n + others + 1));
          boolean chance =
              2 * groups.size() * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI) / Math.abs(z)
                  > ALPHA;
          if (Math.max(above, 1 - above) >= LEAST_SHARE && Math.abs(gap) >= LEAST_GAP && !chance) {
            found.putIfAbsent(
                group.stream().map(ScoreRow::scanId).toList(),
                String.format(
                    Locale.ROOT,
                    "Nearly all %d scans of %s%s score %s than the other %s scans (median %.2f"
                        + " against %.2f).",
                    group.size(),
                    kind,
                    name,
                    gap > 0 ? "higher" : "lower",
                    group.get(0).type(),
                    Ranks.quantile(own, 0.5),
                    Ranks.quantile(rest, 0.5)));
          }
        });
  }

  private static Map<String, List<ScoreRow>> groups(
      List<ScoreRow> rows, Function<ScoreRow, Optional<String>> key) {
    return new TreeMap<>(Groups.by(rows, row -> key.apply(row).orElse(null)));
  }

  private static double[] sortedScores(List<ScoreRow> rows) {
    return rows.stream().mapToDouble(ScoreRow::motionScore).sorted().toArray();
  }

  /** Sorted values less some of them, which are sorted too. */
  private static double[] without(double[] all, double[] some) {
    double[] rest = new double[all.length - some.length];
    for (int i = 0, skipped = 0; i < all.length; i++) {
      if (skipped < some.length && all[i] == some[skipped]) {
        skipped++;
      } else {
        rest[i - skipped] = all[i];
      }
    }
    return rest;
  }

  private static double countBelow(double[] sorted, double value) {
    int at = Arrays.binarySearch(sorted, value);
    return at < 0 ? -at - 1 : at + 0.5;
  }
}
