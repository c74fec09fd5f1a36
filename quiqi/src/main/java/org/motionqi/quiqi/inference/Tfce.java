package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.motionqi.quiqi.space.Neighbourhood;

/**
 * Threshold-free cluster enhancement (Smith and Nichols 2009). A feature of height h gets the
 * integral from 0 to h of e(u)^E u² du, where e(u) is the size of its cluster at threshold u. E is
 * 0.5 for voxels and 1 for vertices. Negative values are enhanced apart, and keep their sign.
 *
 * <p>At any threshold under its height, a feature is in the cluster of the peak that it reaches by
 * climbing. So the map is first cut into hills, one for each peak, which meet at passes. Then the
 * features and passes are taken from the highest down: a feature enlarges its hill's cluster, and a
 * pass joins two. Between these events a cluster's size is constant, so the integral has no steps
 * and no error. The map itself is only read in its own order, which is what makes this fast.
 *
 * <p>An instance keeps its buffers, and serves one thread.
 */
final class Tfce {
  private static final int DIGIT_BITS = 11;
  private static final int DIGITS = 1 << DIGIT_BITS;
  private static final int RECENT_BITS = 13;
  private static final int NONE = -1;

  /** The parts of a level. */
  private static final int SIGN = Integer.MIN_VALUE;

  private static final int HEIGHT = ~SIGN;

  /** Features are taken so many at a time, so that what belongs to them stays in the cache. */
  private static final int RUN = 1024;

  /**
   * @param neighbours as {@code [slot][feature]}, the later ones first; spare slots hold the
   *     feature
   * @param laterSlots how many slots hold any later neighbour
   */
  private record Graph(
      Neighbourhood neighbourhood, int[][] neighbours, int laterSlots, boolean evenSizes) {
    static Graph of(Neighbourhood neighbourhood) {
      int count = neighbourhood.count();
      int[] around = new int[neighbourhood.mostNeighbours()];
      int[][] neighbours = new int[around.length][count];
      int laterSlots = 0;
      boolean even = true;
      for (int j = 0; j < count; j++) {
        int known = neighbourhood.neighbours(j, around);
        Arrays.sort(around, 0, known);
        for (int slot = 0; slot < around.length; slot++) {
          neighbours[slot][j] = slot < known ? around[known - 1 - slot] : j;
          laterSlots = Math.max(laterSlots, neighbours[slot][j] > j ? slot + 1 : 0);
        }
        even &= neighbourhood.size(j) == neighbourhood.size(0);
      }
      return new Graph(neighbourhood, neighbours, laterSlots, even);
    }
  }

  private final Graph graph;

  /** The bits of each value, which without the sign rise with its height. */
  private final int[] levels;

  /**
   * Each feature's highest neighbour, and in the end its hill, with the sign bit of its level.
   * While they are found, hill h is the place h past the features, which points at itself.
   */
  private final int[] hillOf;

  /**
   * Level and item, in the high and low half. An item is a feature or its hill, or ~n for pass n.
   */
  private long[] events;

  private long[] spare;
  private int eventCount;

  /** The two hills of each pass. Their events follow the features' until they are sorted. */
  private long[] passes = new long[DIGITS];

  /** The latest pass with each hash, so that most pairs of hills get only their highest. */
  private final int[] recent = new int[1 << RECENT_BITS];

  // These are by hill. A cluster goes by the number of one of its hills, which are in a ring.
  private final boolean[] ofVoxels;
  private int[] clusterOf = new int[0];
  private int[] nextInRing = new int[0];

  /** How far the integral of a hill's peak is ahead of its cluster's. */
  private double[] lead = new double[0];

  // These are by cluster.
  private double[] size = new double[0];
  private double[] lastCube = new double[0];
  private double[] integral = new double[0];

  Tfce(Neighbourhood neighbourhood) {
    this(Graph.of(neighbourhood));
  }

  private Tfce(Graph graph) {
    this.graph = graph;
    int count = graph.neighbourhood().count();
    levels = new int[count];
    ofVoxels = new boolean[count];
    hillOf = new int[2 * count];
    events = new long[count + count / 4 + 1];
    spare = new long[events.length];
  }

  /** Another instance, for another thread. */
  Tfce copy() {
    return new Tfce(graph);
  }

  /** The enhanced map. NaN counts as 0. */
  double[] enhance(float[] map) {
    double[] enhanced = new double[map.length];
    integrate(map, enhanced);
    for (int j = 0; j < map.length; j++) {
      double own = soFar(hillOf[j] & HEIGHT) - enhanced[j];
      enhanced[j] = Math.abs(map[j]) > 0 ? Math.copySign(own / 3, map[j]) : 0;
    }
    return enhanced;
  }

  /** The largest size of any value of the enhanced map. */
  double largest(float[] map) {
    int hills = integrate(map, new double[0]);
    return IntStream.range(0, hills).mapToDouble(this::soFar).max().orElse(0) / 3;
  }

  /** Three times the TFCE of a hill's peak, down to the latest event of its cluster. */
  private double soFar(int hill) {
    return lead[hill] + integral[clusterOf[hill]];
  }

  /**
   * Integrates all hills down to 0, and returns their number.
   *
   * @param before if it has room, gets the part of each feature's hill's integral from above it
   */
  private int integrate(float[] map, double[] before) {
    int hills = findHills(map);
    // Where only the count of features matters, naming their hills saves a scattered read.
    boolean byHill = graph.evenSizes() && before.length == 0;
    for (int j = 0; j < map.length; j++) {
      events[j] = event(levels[j], byHill ? hillOf[j] & HEIGHT : j);
    }
    eventCount = map.length;
    findPasses();
    // The order of heights that agree to four digits moves a peak by less than their rounding.
    for (int digit = before.length > 0 ? 3 : 2; digit > 0; digit--) {
      sortBy(Long.SIZE - digit * DIGIT_BITS);
    }
    clusterOf = IntStream.range(0, hills).toArray();
    nextInRing = clusterOf.clone();
    lead = new double[hills];
    size = new double[hills];
    lastCube = new double[hills];
    integral = new double[hills];
    descend(byHill, before);
    for (int hill = 0; hill < hills; hill++) {
      advance(clusterOf[hill], 0);
    }
    return hills;
  }

  private int findHills(float[] map) {
    for (int j = 0; j < map.length; j++) {
      int bits = Float.floatToRawIntBits(map[j]);
      int finite = Math.min(bits & HEIGHT, Float.floatToRawIntBits(Float.MAX_VALUE));
      levels[j] = Float.isNaN(map[j]) ? 0 : finite | (bits & SIGN);
    }
    int hills = climb();
    while (leap()) {
      // Each leap goes four times as far as the last.
    }
    for (int j = 0; j < map.length; j++) {
      hillOf[j] = (hillOf[j] - map.length) | (levels[j] & SIGN);
    }
    return hills;
  }

  /** Points each feature at its highest neighbour, or a peak at its hill, and counts the hills. */
  private int climb() {
    int[] higher = new int[RUN];
    int[] top = new int[RUN];
    int[] best = new int[RUN];
    int[] others = new int[RUN];
    int[] theirs = new int[RUN];
    int hills = 0;
    for (int first = 0; first < levels.length; first += RUN) {
      int count = Math.min(RUN, levels.length - first);
      System.arraycopy(levels, first, top, 0, count);
      Arrays.fill(best, NONE);
      for (int[] slot : graph.neighbours()) {
        System.arraycopy(slot, first, others, 0, count);
        gather(theirs, levels, others, count);
        markHigher(higher, theirs, top, count);
        take(top, theirs, higher, count);
        take(best, others, higher, count);
      }
      for (int k = 0; k < count; k++) {
        if (best[k] == NONE) {
          ofVoxels[hills] = graph.neighbourhood().dimensions(first + k) == 3;
          best[k] = levels.length + hills++;
          hillOf[best[k]] = best[k];
        }
        hillOf[first + k] = best[k];
      }
    }
    return hills;
  }

  private static void gather(int[] into, int[] values, int[] places, int count) {
    for (int k = 0; k < count; k++) {
      into[k] = values[places[k]];
    }
  }

  /** Sets all bits where a level has the sign of the top one, and is higher. */
  private static void markHigher(int[] marks, int[] levels, int[] top, int count) {
    for (int k = 0; k < count; k++) {
      marks[k] = ((top[k] - levels[k]) & ~(top[k] ^ levels[k])) >> 31;
    }
  }

  private static void take(int[] into, int[] from, int[] marks, int count) {
    for (int k = 0; k < count; k++) {
      into[k] ^= (into[k] ^ from[k]) & marks[k];
    }
  }

  /** Points each feature further uphill, and tells whether any is still short of its hill. */
  private boolean leap() {
    int lacking = 0;
    for (int j = 0; j < levels.length; j++) {
      int ahead = hillOf[hillOf[hillOf[hillOf[j]]]];
      hillOf[j] = ahead;
      lacking |= ahead - levels.length;
    }
    return lacking < 0;
  }

  private void findPasses() {
    int[] crossing = new int[RUN];
    Arrays.fill(recent, NONE);
    for (int first = 0; first < levels.length; first += RUN) {
      for (int slot = 0; slot < graph.laterSlots(); slot++) {
        int[] others = graph.neighbours()[slot];
        int count = crossings(others, first, Math.min(levels.length, first + RUN), crossing);
        for (int k = 0; k < count; k++) {
          int a = crossing[k];
          int b = others[a];
          addPass(hillOf[a] & HEIGHT, hillOf[b] & HEIGHT, Math.min(levels[a], levels[b]));
        }
      }
    }
  }

  /** Lists the features whose neighbour is on another hill of the same sign, and counts them. */
  private int crossings(int[] others, int first, int end, int[] into) {
    int count = 0;
    for (int j = first; j < end; j++) {
      int difference = hillOf[j] ^ hillOf[others[j]];
      into[count] = j;
      count += (-difference & ~difference) >>> 31;
    }
    return count;
  }

  private void addPass(int a, int b, int level) {
    int first = levels.length;
    int low = Math.min(a, b);
    long hills = (long) low << 32 | (a ^ b ^ low);
    int hash = (int) ((hills * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - RECENT_BITS));
    int pass = recent[hash];
    if (pass != NONE && passes[pass] == hills) {
      long drop = event(level, ~pass) - events[first + pass];
      events[first + pass] += drop & drop >> 63;
      return;
    }
    pass = eventCount - first;
    if (pass == passes.length) {
      passes = Arrays.copyOf(passes, 2 * pass);
    }
    if (eventCount == events.length) {
      events = Arrays.copyOf(events, eventCount + eventCount / 2);
      spare = new long[events.length];
    }
    recent[hash] = pass;
    passes[pass] = hills;
    events[eventCount++] = event(level, ~pass);
  }

  /** Events of one sign ascend as their heights fall. */
  private static long event(int level, int item) {
    return (long) (level ^ HEIGHT) << 32 | Integer.toUnsignedLong(item);
  }

  /** Takes the events in order. */
  private void descend(boolean byHill, double[] before) {
    Neighbourhood neighbourhood = graph.neighbourhood();
    double evenSize = neighbourhood.size(0);
    for (int k = 0; k < eventCount; k++) {
      double height = Float.intBitsToFloat(~(int) (events[k] >>> 32) & HEIGHT);
      double cube = height * height * height;
      int item = (int) events[k];
      if (item < 0) {
        join(clusterOf[(int) (passes[~item] >>> 32)], clusterOf[(int) passes[~item]], cube);
        continue;
      }
      int hill = byHill ? item : hillOf[item] & HEIGHT;
      int cluster = clusterOf[hill];
      advance(cluster, cube);
      size[cluster] += byHill ? evenSize : neighbourhood.size(item);
      if (before.length > 0) {
        before[item] = soFar(hill);
      }
    }
  }

  /** Moves the hills of the smaller of two clusters to the larger. */
  private void join(int a, int b, double cube) {
    if (a == b) {
      return;
    }
    advance(a, cube);
    advance(b, cube);
    int larger = size[a] < size[b] ? b : a;
    int smaller = a + b - larger;
    size[larger] += size[smaller];
    for (int hill = smaller; clusterOf[hill] == smaller; hill = nextInRing[hill]) {
      clusterOf[hill] = larger;
      lead[hill] += integral[smaller] - integral[larger];
    }
    int afterA = nextInRing[a];
    nextInRing[a] = nextInRing[b];
    nextInRing[b] = afterA;
  }

  /** Integrates a cluster down to the height with a given cube. */
  private void advance(int root, double cube) {
    double extent = ofVoxels[root] ? Math.sqrt(size[root]) : size[root];
    integral[root] += extent * (lastCube[root] - cube);
    lastCube[root] = cube;
  }

  /** One step of a radix sort of the events, by the digit that starts at a bit. */
  private void sortBy(int shift) {
    long[] from = events;
    long[] to = spare;
    int[] starts = new int[DIGITS + 1];
    for (int k = 0; k < eventCount; k++) {
      starts[((int) (from[k] >>> shift) & (DIGITS - 1)) + 1]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
      starts[digit + 1] += starts[digit];
    }
    for (int k = 0; k < eventCount; k++) {
      to[starts[(int) (from[k] >>> shift) & (DIGITS - 1)]++] = from[k];
    }
    events = to;
    spare = from;
  }
}
