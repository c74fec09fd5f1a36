package org.motionqi.infer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.model.MotionModel;

class ShippedChecksumsTest {
  /** The statistics do not depend on the models' module, so they know its files by these. */
  @Test
  void scoreColumnsListsTheChecksumOfEachShippedModel() {
    assertThat(ScoreColumns.SHIPPED)
        .isEqualTo(
            MotionModel.shippedVersions().stream()
                .collect(
                    Collectors.toMap(
                        version -> version, version -> MotionModel.shipped(version).sha256())));
  }
}
