package org.motionqi.train;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ForecastTest {
  @Test
  void speaksOnlyOfLongRunsAndInFittingUnits() {
    assertThat(Forecast.message(400, 0.2)).isEmpty();
    assertThat(Forecast.message(400, 1.5).orElseThrow()).contains("400 iterations", "10 minutes");
    assertThat(Forecast.message(3000, 12).orElseThrow()).contains("10 hours");
    assertThat(Forecast.message(60_000, 14.4).orElseThrow()).contains("10 days");
  }
}
