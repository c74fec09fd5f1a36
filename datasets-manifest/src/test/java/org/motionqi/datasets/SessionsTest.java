package org.motionqi.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/** Two people with two sessions each. A row's value is ten times its person plus its session. */
class SessionsTest extends WithFiles {
  /** A header and a row, in which # is the person and @ the session. */
  private static final List<String> SPELLINGS =
      List.of(
          "participant_id,session_id sub-0#,ses-@",
          "subject,session #,0@",
          "subject,visit #,visit@",
          "subject,wave #,@",
          "participant_id sub-0#_ses-@",
          "participant_id sub-0#/ses-0@",
          "participant_id sub-0#\\ses-@",
          "subject /data/sub-0#/ses-@/",
          "subject sub0#_ses@",
          "subject sub-0#-session-@",
          "subject sub-0#ses-@",
          "lh.aparc.thickness sub-0#_ses-@.long.sub-0#",
          "lh.aparc.thickness sub-0#_tp@.long.sub-0#_base",
          "scan_id sub-0#_ses-@.long.sub-0#_template",
          "scan_id sub-0#/ses-@",
          "bids_name sub-0#_ses-@_T1w",
          "participant_id,scan_id sub-0#,sub-0#_ses-@_T1w",
          "image sub-0#/ses-@/anat/sub-0#_ses-@_T1w.nii.gz",
          "image sub-0#/ses-@/sub-0#_T1w.nii.gz",
          "image maps/sub-0#/ses-@/thickness.nii",
          "image cat/smwp1sub-0#_ses-@_T1w.nii",
          "image sub-0#_ses-@.long.sub-0#/surf/lh.thickness.mgh",
          "participant_id,map sub-0#,maps/sub-0#_ses-@_thickness.nii.gz",
          "participant_id,map sub-0#,#/ses-@/gm.nii");

  private Table spelled(String spelling, String column, int... values) {
    String[] parts = spelling.split(" ", 2);
    List<String> lines = new ArrayList<>(List.of(parts[0] + "," + column));
    for (int value : values) {
      lines.add(parts[1].replace("#", "" + value / 10).replace("@", "" + value % 10) + "," + value);
    }
    return table(lines.toArray(String[]::new));
  }

  @Test
  void everySpellingMeetsEveryOther() {
    List<Table> rights =
        SPELLINGS.stream().map(form -> spelled(form, "y", 22, 12, 11, 21)).toList();
    SoftAssertions all = new SoftAssertions();
    for (String form : SPELLINGS) {
      Table left = spelled(form, "x", 11, 12, 21, 22);
      for (int r = 0; r < rights.size(); r++) {
        Table right = rights.get(r);
        all.assertThatCode(
                () -> {
                  Join join = Join.of(List.of(left, right));
                  assertThat(join.table().numbers("y")).containsExactly(11, 12, 21, 22);
                  assertThat(join.warnings()).isEmpty();
                })
            .as("%s with %s", form, SPELLINGS.get(r))
            .doesNotThrowAnyException();
      }
    }
    all.assertAll();
  }

  @Test
  void aPersonsRowGoesWithEachSessionInEitherOrder() {
    Table people = table("participant_id,y", "sub-02,2", "sub-01,1");
    for (String form : SPELLINGS) {
      Table scans = spelled(form, "x", 11, 12, 21, 22);
      for (Join join : List.of(Join.of(List.of(scans, people)), Join.of(List.of(people, scans)))) {
        double[] x = join.table().numbers("x");
        assertThat(x).as(form).containsExactlyInAnyOrder(11, 12, 21, 22);
        assertThat(join.table().numbers("y"))
            .as(form)
            .containsExactly(java.util.Arrays.stream(x).map(v -> Math.floor(v / 10)).toArray());
        assertThat(join.participantIds().stream().distinct()).as(form).hasSize(2);
        assertThat(join.rowIds()).as(form).doesNotHaveDuplicates();
      }
    }
  }

  @Test
  void aPersonsOnlyImageIsOfTheSessionThatItNames() {
    Table images = spelled("participant_id,map sub-0#,sub-0#_ses-@_gm.nii", "y", 12, 21);
    Join join = Join.of(List.of(spelled(SPELLINGS.get(0), "x", 11, 12, 21, 22), images));
    assertThat(join.table().numbers("x")).containsExactly(12, 21);
    Table people = spelled("participant_id,baseline_t1 sub-0#,sub-0#_ses-@_T1w.nii", "y", 11, 21);
    assertThat(Join.of(List.of(spelled(SPELLINGS.get(0), "x", 11, 12, 21, 22), people)).leftOut())
        .isEmpty();
  }

  @Test
  void aLongitudinalRunBelongsToItsTemplateUnlessATableKnowsBetter() {
    Table runs = spelled("lh.aparc.area scan#@.long.T#", "x", 11, 12, 21);
    assertThat(Join.of(List.of(runs)).participantIds()).containsExactly("T1", "T1", "T2");
    Table scans = spelled("participant_id,scan_id p#,scan#@", "y", 21, 12, 11);
    Join join = Join.of(List.of(runs, scans, table("id,z", "p2,2", "p1,1")));
    assertThat(join.table().numbers("z")).containsExactly(1, 1, 2);
    assertThat(Join.of(List.of(spelled("id p#.long.base", "x", 11, 21))).participantIds())
        .containsExactly("p1", "p2");
    Table qdec = spelled("fsid,fsid-base scan#@,T#", "y", 21, 12, 11);
    assertThat(Join.of(List.of(qdec, runs)).participantIds()).containsExactly("T2", "T1", "T1");
  }

  @Test
  void aFolderAboveAllFilesIsNobody() {
    for (String form : List.of("image sub-study/ses-@/p#.nii", "image p#/ses-@/T1.nii")) {
      assertThat(
              Join.of(List.of(spelled(form, "x", 11, 12, 21))).participantIds().stream().distinct())
          .hasSize(2);
    }
  }

  @Test
  void aRowThatLacksItsSessionGetsAWarning() {
    Table gap = table("id,session,y", "1,1,11", "1,2,12", "2,n/a,21");
    Join join = Join.of(List.of(spelled(SPELLINGS.get(0), "x", 11, 12, 21, 22), gap));
    assertThat(join.warnings()).singleElement().asString().contains("without a session");
  }
}
