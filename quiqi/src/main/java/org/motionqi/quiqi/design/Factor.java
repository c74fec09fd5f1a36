package org.motionqi.quiqi.design;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A categorical column: its levels in ascending order, and the level of each scan. */
public record Factor(String name, List<String> levels, int[] levelOfScan) {
  /** Finds the levels. Whole numbers are ordered by value, other text by its characters. */
  public static Factor of(String name, List<String> values) {
    List<String> distinct = values.stream().distinct().toList();
    Comparator<String> order =
        distinct.stream().allMatch(level -> level.matches("-?\\d{1,18}"))
            ? Comparator.comparingLong(Long::parseLong)
            : String.CASE_INSENSITIVE_ORDER;
    List<String> levels =
        distinct.stream().sorted(order.thenComparing(Comparator.naturalOrder())).toList();
    Map<String, Integer> positions = new HashMap<>();
    levels.forEach(level -> positions.put(level, positions.size()));
    return new Factor(
        name,
        levels,
        values.stream().mapToInt(value -> Objects.requireNonNull(positions.get(value))).toArray());
  }

  /** The number of scans at each level. */
  public int[] counts() {
    int[] counts = new int[levels.size()];
    for (int level : levelOfScan) {
      counts[level]++;
    }
    return counts;
  }

  /** The position of a level, matched exactly or else without regard to case; −1 if absent. */
  int find(String level) {
    int exact = levels.indexOf(level);
    if (exact >= 0) {
      return exact;
    }
    List<String> alike = levels.stream().filter(level::equalsIgnoreCase).toList();
    return alike.size() == 1 ? levels.indexOf(alike.get(0)) : -1;
  }
}
