package org.motionqi.datasets.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.motionqi.core.Progress;

class ProtocolNameTest {
  @TempDir Path root;

  /** A dash stands for a scan that is a person of its own. */
  @ParameterizedTest
  @CsvSource({
    "p1/AX_T2_FSE_4 p1/SAG_T1_SE_2 p2/t1_se_tra_3, p1 p1 p2",
    "p1/p1_t1_se_tra_20190304101500_3 p2/DICOM_MPRAGE_20190305101500_2, p1 p2",
    "A7_t1_se_20190304101500_3 A7_t2_tse_20190304101500_4 Smith_FLAIR_20190305101500_301, A7 A7 Smith",
    "p1/MR1_t1_se_3 p1/MR1_t2_tse_4 p2/MR1_t1_se_5, p1 p1 p2",
    "p1/t1_se_3 p1/ep2d_diff_ADC_9 p1/COR_STIR_6 p2/t1_se_4, p1 p2",
    "study_t1_se_20190304101500_3 study_t1_se_20190305101500_3, - -",
    "T1_MPRAGE_1 T1_MPRAGE_2, - -",
    "HC_T1_MPRAGE_1 HC_T1_MPRAGE_2 PD_T1_MPRAGE_1, - - -",
    "a/T1_MPRAGE_01 a/T1_MPRAGE_02 b/T1_MPRAGE_03, - - -",
    "a/T1_SE_1 a/T1_SE_2 a/T1_SE_3 a/T1_SE_4 a/T1_SE_5 b/T1_SE_6, - - - - - -",
    "p1/T1_SE p1/AX_T2_FLAIR p2/t1_se_tra_gd p3_T2_TSE, p1 p1 p2 p3",
    "p1/gre3d p1/T2 p2/gre3d, p1 p1 p2",
    "a/T1_SE_ann a/T1_SE_bo b/T1_SE_cy, - - -",
    "p1/MR1/t1_se_3 p2/MR1/t1_se_4 p2/MR2/t1_se_5, - - -",
    "p1/2019/p1_t1_se_3 p1/2020/p1_t1_se_4 p2/2019/p2_t1_se_3, p1 p1 p2",
    "PET_12 PET_13, - -"
  })
  void theSeriesOfOnePersonShareTheirParticipant(String files, String people) throws IOException {
    for (String name : files.split(" ", -1)) {
      Files.createDirectories(root.resolve(name).getParent());
      Files.createFile(root.resolve(name + ".nii"));
    }
    List<Scan> scans =
        ScanSearch.in(List.of(root))
            .contrasts(List.of(ImageContrast.values()))
            .run(Progress.NONE)
            .scans();
    assertThat(scans)
        .extracting(scan -> scan.participantId().equals(scan.scanId()) ? "-" : scan.participantId())
        .containsExactly(people.split(" ", -1));
  }
}
