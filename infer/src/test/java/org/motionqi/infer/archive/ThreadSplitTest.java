package org.motionqi.infer.archive;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ThreadSplitTest {
  private static final long GB = 1L << 30;

  @Test
  void eachThreadTakesAScanAndSpareOnesShareTiles() {
    assertThat(ThreadSplit.of(4, 100, true, 12 * GB, 16 * GB)).isEqualTo(new ThreadSplit(4, 1));
    assertThat(ThreadSplit.of(4, 1, true, 12 * GB, 16 * GB)).isEqualTo(new ThreadSplit(1, 4));
    assertThat(ThreadSplit.of(4, 100, true, GB, 16 * GB)).isEqualTo(new ThreadSplit(2, 2));
  }

  @Test
  void manyCoresWithLittleMemoryUseFewerThreads() {
    assertThat(ThreadSplit.of(16, 100, true, 6 * GB, 8 * GB)).isEqualTo(new ThreadSplit(5, 1));
    assertThat(ThreadSplit.of(16, 100, true, GB / 4, GB)).isEqualTo(new ThreadSplit(1, 1));
  }

  @Test
  void withoutTilesLittleMemoryMeansFewerScansButNoFewerThreads() {
    assertThat(ThreadSplit.of(16, 100, false, 12 * GB, 3 * GB)).isEqualTo(new ThreadSplit(4, 4));
    assertThat(ThreadSplit.of(16, 100, false, GB / 4, GB / 2)).isEqualTo(new ThreadSplit(1, 16));
  }
}
