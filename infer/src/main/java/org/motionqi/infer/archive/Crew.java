package org.motionqi.infer.archive;

import org.motionqi.core.internal.Memory;

/**
 * How a job uses its threads: as many scans at once as there is memory for, and any threads left
 * over on the tiles of those scans.
 */
record Crew(int scansAtOnce, int threadsPerScan) {
  /** What one 1 mm head in work may need of the heap. */
  private static final long HEAP_PER_SCAN = 500L << 20;

  /** The same, with a third on top for everything else. */
  private static final long MEMORY_PER_SCAN = 700L << 20;

  /** What a thread needs if the network runs on whole tiles, which lie outside the heap. */
  private static final long MEMORY_PER_TILE_THREAD = 1500L << 20;

  static Crew onThisMachine(int threads, int scans, boolean tiles) {
    return of(threads, scans, tiles, Runtime.getRuntime().maxMemory(), Memory.totalBytes());
  }

  static Crew of(int threads, int scans, boolean tiles, long heapBytes, long memoryBytes) {
    long usable =
        tiles ? Math.max(1, Math.min(threads, memoryBytes / MEMORY_PER_TILE_THREAD)) : threads;
    long fitting = Math.min(heapBytes / HEAP_PER_SCAN, memoryBytes / MEMORY_PER_SCAN);
    long atOnce = Math.max(1, Math.min(Math.min(usable, scans), fitting));
    return new Crew((int) atOnce, (int) (usable / atOnce));
  }
}
