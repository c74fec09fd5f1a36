package org.motionqi.imaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RunsTest {
  @Test
  void runsOfAnyLengthRebuildTheMask() {
    SplittableRandom random = new SplittableRandom(1);
    for (int longest : new int[] {2, 40, 10_000, 100_000}) {
      Mask mask = Mask.empty(Grid.isotropic(30, 40, 50, 1));
      boolean[] data = mask.data();
      for (int at = 0; at < data.length; ) {
        int end = Math.min(data.length, at + 1 + random.nextInt(longest));
        Arrays.fill(data, at, end, random.nextInt(3) > 0);
        at = end;
      }
      boolean[] rebuilt = new boolean[data.length];
      Runs.forEach(data, (first, end) -> Arrays.fill(rebuilt, first, end, true));
      assertThat(rebuilt).isEqualTo(data);
      assertThat(mask.count())
          .isEqualTo(IntStream.range(0, data.length).filter(i -> data[i]).count());
    }
  }

  @Test
  void runsOfValuesEndAtAZeroAndAtTheEndOfTheStretch() {
    float[] values = new float[10_000];
    Arrays.fill(values, 1, 4, -2);
    Arrays.fill(values, 9000, 9010, Float.NaN);
    List<Integer> edges = new ArrayList<>();
    Runs.forEachNonZero(values, 2, 9005, (first, end) -> edges.addAll(List.of(first, end)));
    assertThat(edges).containsExactly(2, 4, 9000, 9005);
  }

  @Test
  void aRunThatGoesOnInTheNextRowSpansBoth() {
    Mask mask = Mask.empty(Grid.isotropic(5, 4, 3, 1));
    Arrays.fill(mask.data(), mask.grid().index(4, 1, 1), mask.grid().index(1, 2, 1), true);
    assertThat(mask.bounds()).isEqualTo(new Box(0, 1, 1, 5, 2, 1));
  }
}
