package org.motionqi.imaging.io;

import java.util.Arrays;
import java.util.PriorityQueue;

/** A canonical prefix code, as in section 3.2.2 of RFC 1951. */
final class HuffmanCode {
  /** Zero for a symbol that does not occur. */
  final int[] lengths;

  /** Each symbol's code, with its first bit lowest. */
  final int[] bits;

  HuffmanCode(int[] lengths) {
    this.lengths = lengths;
    bits = new int[lengths.length];
    int longest = Arrays.stream(lengths).max().orElseThrow();
    for (int length = 1, next = 0; length <= longest; length++, next *= 2) {
      for (int symbol = 0; symbol < lengths.length; symbol++) {
        if (lengths[symbol] == length) {
          bits[symbol] = Integer.reverse(next++) >>> -length;
        }
      }
    }
  }

  /** A complete code for symbols that occur so often. Rare ones count for more until it fits. */
  static HuffmanCode of(int[] counts, int longest) {
    for (int least = 1; ; least *= 4) {
      int[] lengths = depths(counts, least);
      if (Arrays.stream(lengths).allMatch(length -> length <= longest)) {
        return new HuffmanCode(lengths);
      }
    }
  }

  private static int[] depths(int[] counts, int least) {
    // A node is its weight, above its number. Symbol 0 is always there, so that a tree has two.
    PriorityQueue<Long> roots = new PriorityQueue<>();
    for (int symbol = 0; symbol < counts.length; symbol++) {
      if (counts[symbol] > 0 || symbol == 0) {
        roots.add((long) Math.max(least, counts[symbol]) << Integer.SIZE | symbol);
      }
    }
    int[] parents = new int[2 * counts.length];
    for (int node = counts.length; roots.size() > 1; node++) {
      long one = roots.remove();
      long other = roots.remove();
      parents[(int) one] = node;
      parents[(int) other] = node;
      roots.add((one + other) >> Integer.SIZE << Integer.SIZE | node);
    }
    int[] depths = new int[parents.length];
    for (int node = parents.length - 1; node >= 0; node--) {
      depths[node] = parents[node] == 0 ? 0 : depths[parents[node]] + 1;
    }
    return Arrays.copyOf(depths, counts.length);
  }
}
