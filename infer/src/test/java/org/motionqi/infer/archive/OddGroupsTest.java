package org.motionqi.infer.archive;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.infer.RoiKind;

class OddGroupsTest {
  private static final Plan PLAN =
      new Plan(
          new Settings("", List.of(), RoiKind.CORTEX, "", 0, 0, 0, ScanFiles.PLAIN),
          List.of(),
          "",
          false,
          null,
          Grading.NONE,
          null,
          List.of(),
          Map.of());

  private final Random random = new Random(1);
  private final List<ScoreRow> rows = new ArrayList<>();

  private void add(int count, String site, ImageContrast contrast, String voxels, double level) {
    for (int i = 0; i < count; i++) {
      Entry scan = new Entry("s" + rows.size(), "", "", List.of(), contrast, null, site, null);
      double score = level + 0.04 * Math.exp(0.8 * random.nextGaussian());
      SavedOutcome saved = Outcomes.scored(score, null, voxels);
      rows.add(new ScoreRow(scan, saved, PLAN));
    }
  }

  @Test
  void aSiteThatStandsOutIsNamedOnceThoughItsProtocolDiffersToo() {
    add(40, "A", ImageContrast.T1W, "1 mm", 0.05);
    add(30, "B", ImageContrast.T1W, "1 mm", 0.05);
    add(8, "C", ImageContrast.T1W, "5 mm", 0.25);
    assertThat(OddGroups.among(rows))
        .singleElement()
        .asString()
        .contains("8 scans of site C score higher")
        .doesNotContain("site A", "site B", "5 mm");
  }

  @Test
  void aProtocolWithinASiteIsNamed() {
    add(30, "A", ImageContrast.T1W, "1 mm", 0.25);
    add(10, "A", ImageContrast.T1W, "5 mm", 0.02);
    assertThat(OddGroups.among(rows).get(0)).contains("voxels of 5 mm score lower");
  }

  @Test
  void manyAlikeSitesAndAnotherContrastRaiseNoAlarm() {
    for (int site = 0; site < 200; site++) {
      add(5, "site " + site, ImageContrast.T1W, "1 mm", 0.05);
    }
    add(20, "other", ImageContrast.T2W, "5 mm", 0.4);
    assertThat(OddGroups.among(rows)).isEmpty();
  }
}
