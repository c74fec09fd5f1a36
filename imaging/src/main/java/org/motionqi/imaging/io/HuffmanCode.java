package org.motionqi.imaging.io;

import java.util.Arrays;
import java.util.stream.IntStream;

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
    for (int least = Arrays.stream(counts).sum() >> longest | 1; ; least *= 4) {
      int[] lengths = depths(counts, least);
      if (Arrays.stream(lengths).allMatch(length -> length <= longest)) {
        return new HuffmanCode(lengths);
      }
    }
  }

  private static int[] depths(int[] counts, int least) {
    // A leaf is its weight, above its symbol. Symbol 0 is always there, so that a tree has two.
    long[] leaves =
        IntStream.range(0, counts.length)
            .filter(symbol -> counts[symbol] > 0 || symbol == 0)
            .mapToLong(symbol -> (long) Math.max(least, counts[symbol]) << Integer.SIZE | symbol)
            .sorted()
            .toArray();
    // Branches come into being in the order of their weights, and are numbered after the symbols.
    int[] parents = new int[counts.length + leaves.length - 1];
    long[] weights = new long[parents.length];
    for (int node = counts.length, leaf = 0, branch = node; node < parents.length; node++) {
      for (int child = 0; child < 2; child++) {
        if (leaf < leaves.length
            && (branch == node || leaves[leaf] >> Integer.SIZE <= weights[branch])) {
          weights[node] += leaves[leaf] >> Integer.SIZE;
          parents[(int) leaves[leaf++]] = node;
        } else {
          weights[node] += weights[branch];
          parents[branch++] = node;
        }
      }
    }
    int[] depths = new int[parents.length];
    for (int node = parents.length - 1; node >= 0; node--) {
      depths[node] = parents[node] == 0 ? 0 : depths[parents[node]] + 1;
    }
    return Arrays.copyOf(depths, counts.length);
  }
}
