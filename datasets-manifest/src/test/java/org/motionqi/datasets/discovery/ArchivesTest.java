package org.motionqi.datasets.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.motionqi.datasets.discovery.ImageContrast.FLAIR;
import static org.motionqi.datasets.discovery.ImageContrast.MTW;
import static org.motionqi.datasets.discovery.ImageContrast.PDW;
import static org.motionqi.datasets.discovery.ImageContrast.T1W;
import static org.motionqi.datasets.discovery.ImageContrast.T2W;
import static org.motionqi.datasets.discovery.ImageContrast.UNIT1;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.motionqi.datasets.WithFiles;
import org.motionqi.datasets.discovery.FoundScans.Skipped;

/** Folders as other tools lay them out. */
class ArchivesTest extends WithFiles {
  private void touch(String... names) {
    List.of(names).forEach(name -> file(name, "{}"));
  }

  private void json(String name, String text) {
    file(name + ".json", text.replace('\'', '"'));
  }

  private FoundScans search(ImageContrast... contrasts) {
    ScanSearch search = ScanSearch.in(List.of(folder));
    return (contrasts.length == 0 ? search : search.contrasts(List.of(contrasts))).run(progress);
  }

  private List<String> ids(ImageContrast... contrasts) {
    return search(contrasts).scans().stream().map(Scan::scanId).toList();
  }

  private List<String> people() {
    return search().scans().stream().map(Scan::participantId).toList();
  }

  private List<String> subjects(ImageContrast... contrasts) {
    return search(contrasts).scans().stream()
        .map(scan -> scan.segmentation().map(file -> file.getParent().getParent().getFileName()))
        .map(subject -> subject.map(Path::toString).orElse(""))
        .toList();
  }

  /** The start of a DICOM file, with explicit types if the series' number is even. */
  private void dicom(String series, String patient, int number, String description, String type) {
    boolean typed = number % 2 == 0;
    String header =
        " ".repeat(128)
            + "DICM"
            + element(0x0008, 0x0008, typed ? "CS" : "", "ORIGINAL\\PRIMARY\\" + type)
            + element(0x0008, 0x103e, typed ? "LO" : "", description)
            + element(0x0010, 0x0020, typed ? "LO" : "", patient)
            + element(0x0020, 0x0011, typed ? "IS" : "", "" + number);
    file(series + "/1.dcm", header.getBytes(StandardCharsets.ISO_8859_1));
  }

  private static String element(int group, int element, String type, String text) {
    String value = text + " ".repeat(text.length() % 2);
    String length = word(value.length());
    return word(group)
        + word(element)
        + (type.isEmpty() ? length + word(0) : type + length)
        + value;
  }

  private static String word(int value) {
    return "" + (char) (value & 0xff) + (char) (value >> 8);
  }

  @Test
  void anXnatExportKeepsPeopleApartAndRepeatsTogether() {
    String files = "/resources/DICOM/files";
    dicom("MQ1_MR1/scans/8-Sag_IR_FSPGR" + files, "MQ1", 8, "Sag IR-FSPGR", "M");
    dicom("MQ1_MR1/scans/9-Sag_IR_FSPGR" + files, "MQ1", 9, "Sag IR-FSPGR", "M");
    dicom("MQ1_MR1/scans/1-localizer" + files, "MQ1", 1, "", "M");
    dicom("MQ1_MR1/scans/3-rest" + files, "MQ1", 3, "ep2d_bold_rest", "M");
    dicom("MQ2_MR1/scans/8-Sag_IR_FSPGR" + files, "MQ2", 8, "Sag IR-FSPGR", "M");
    touch("MQ2_MR1/scans/8-Sag_IR_FSPGR/resources/NIFTI/files/o20210301.nii.gz");
    dicom("MQ3_MR1/SCANS/4/DICOM", "MQ3", 4, "MPRAGE", "M");
    dicom("MQ3_MR1/SCANS/5/DICOM", "MQ3", 5, "Ax T2 FLAIR", "M");
    dicom("MQ3_MR1/SCANS/6/DICOM", "MQ3", 6, "MPRAGE", "P");
    assertThat(people()).containsExactly("MQ1_MR1", "MQ1_MR1", "MQ2_MR1", "MQ3_MR1");
    assertThat(ids()).contains("MQ1_MR1_9-Sag_IR_FSPGR", "MQ3_MR1_4");
    assertThat(ids(FLAIR)).containsExactly("MQ3_MR1_5");
  }

  @Test
  void aFolderThatIsMerelyCalledScansIsNotXnat() {
    dicom("study/scans/001/DICOM", "a", 2, "MPRAGE", "M");
    dicom("study/scans/002/DICOM", "b", 2, "MPRAGE", "M");
    assertThat(people()).containsExactly("001", "002");
  }

  @Test
  void aFolderNamedAfterItsSeriesBelongsToTheOneAboveUnlessPatientsDiffer() {
    dicom("ann/0004_t1_sag", "a", 4, "t1_sag", "M");
    dicom("ann/0007_t1_sag", "a", 7, "t1_sag", "M");
    dicom("bob/t1_sag_5", "b", 5, "t1 sag", "M");
    dicom("mixed/2_MPRAGE", "c", 2, "MPRAGE", "M");
    dicom("mixed/3_MPRAGE", "d", 3, "MPRAGE", "M");
    assertThat(people()).containsExactly("ann", "ann", "bob", "mixed_2_MPRAGE", "mixed_3_MPRAGE");
  }

  @Test
  void spmsImportsBelongToThePersonOfTheirFolderOrSidecar() {
    String sidecar =
        "{'acqpar': [{'EchoTime': %d, 'ProtocolName': 't1w_gre', 'SeriesNumber': 9, 'PatientID': '%s'}]}";
    for (String base : List.of("P1/t1w_gre_0009/sP1", "P2/t1w_gre_0009/s2021-01-11_09-36")) {
      for (int echo = 1; echo <= 2; echo++) {
        String name = base + "-0009-00001-000" + echo + "76-0" + echo;
        touch(name + ".nii");
        json(name, sidecar.formatted(2 * echo, "anonymous"));
      }
    }
    assertThat(people()).containsExactly("P1", "P2");
  }

  @Test
  void aLabelInTwoDataSetsGetsAWarning() {
    touch("a/sub-1/anat/sub-1_T1w.nii", "b/sub-1/anat/sub-1_T1w.nii");
    assertThat(ids()).containsExactly("a_sub-1_T1w", "b_sub-1_T1w");
    assertThat(warnings).singleElement().asString().contains("share labels", "sub-1");
  }

  @Test
  void mp2rageGivesItsUniformImageUnlessThereIsAT1w() {
    touch("dataset_description.json", "sub-2/anat/sub-2_T1w.nii");
    for (String person : List.of("sub-1", "sub-2")) {
      for (String tail : List.of("UNIT1", "T1map", "inv-1_part-phase_MP2RAGE", "inv-2_MP2RAGE")) {
        touch(person + "/anat/" + person + "_" + tail + ".nii");
      }
    }
    touch("derivatives/presurfer/sub-1/anat/sub-1_inv-2_MP2RAGE_stripmask.nii");
    assertThat(ids()).containsExactly("sub-1_UNIT1", "sub-2_T1w");
    assertThat(ids(UNIT1)).containsExactly("sub-1_UNIT1", "sub-2_UNIT1");
    assertThat(ScanSearch.inBids(folder, List.of("1")).run(progress).scans()).hasSize(1);
    assertThat(warnings).singleElement().asString().contains("T1w images, which --contrasts");
  }

  @Test
  void aDataSetWithoutTheContrastDoesNotFallBackOnItsDerivatives() {
    touch("dataset_description.json", "sub-1/anat/sub-1_T2w.nii", "derivatives/x/sub-1_fit.nii");
    assertThat(ids()).isEmpty();
    assertThat(String.join("\n", warnings)).contains("T2w images, which --contrasts");
  }

  @Test
  void imagesInATemplatesSpaceAreNoScans() {
    touch(
        "dataset_description.json",
        "sub-1/anat/sub-1_desc-preproc_T1w.nii",
        "sub-1/anat/sub-1_space-MNIPediatricAsym_cohort-2_desc-preproc_T1w.nii",
        "sub-2/anat/sub-2_space-orig_T1w.nii");
    assertThat(ids()).containsExactly("sub-1_desc-preproc_T1w", "sub-2_space-orig_T1w");
    assertThat(search().skipped())
        .extracting(Skipped::reason)
        .containsExactly("images in a template's space");
  }

  @ParameterizedTest
  @CsvSource({
    "p1_T1w, T1W",
    "t1_mpr_sag, T1W",
    "p1_t2_mprage, T1W",
    "Ax_T1_FLAIR, T1W",
    "PET_007_T1, T1W",
    "IXI002-Guys-T2, T2W",
    "t2_spc_da-fl_sag, FLAIR",
    "t2_tse_dark-fluid, FLAIR",
    "sub-1_acq-mprage_T2w, T2W",
    "sub-1_ses-T2_T1w, T1W",
    "mp2rage_UNI_Images, UNIT1",
    "pd_tse_tra, PDW",
    "p1_MTw, MTW",
    "p1_t2star, T2STARW",
    "PD_07,",
    "epi_003,",
    "MNI_0012,",
    "uni_bern_4,",
    "sub-1_ses-t2,",
    "trial_phase2,"
  })
  void namesStateContrasts(String name, ImageContrast contrast) {
    touch(name + ".nii");
    assertThat(search(ImageContrast.values()).scans())
        .singleElement()
        .satisfies(scan -> assertThat(scan.contrast().orElse(null)).isEqualTo(contrast));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mprage_5_ph",
        "sub-1_part-phase_T1w",
        "mp2rage_INV2",
        "mp2rage_T1_Images",
        "p1_T1map",
        "gre_field_mapping_e1",
        "AAHead_Scout_MPR_sag",
        "T1_localizer",
        "p1_bold",
        "pd_t2_tse_e1",
        "T1_to_MNI",
        "antsWarped",
        "c1anatomy",
        "wmanatomy",
        "p1_stripmask",
        "sub-1_space-Tal_T1w"
      })
  void namesShowWhatIsNoScan(String name) {
    touch(name + ".nii", "anatomy.nii");
    assertThat(ids(ImageContrast.values())).containsExactly("anatomy");
    assertThat(warnings).singleElement().asString().contains(name);
  }

  @Test
  void sidecarsSayWhatNamesDoNot() {
    touch("4.nii", "5.nii", "6.nii", "7.nii");
    json("4", "{'SeriesDescription': 'MPRAGE', 'ImageType': ['ORIGINAL', 'M']}");
    json("5", "{'SeriesDescription': 'MPRAGE', 'ImageType': ['ORIGINAL', 'P', 'PHASE']}");
    json("6", "{'SeriesDescription': 't2_space'}");
    json("7", "{'Modality': 'CT'}");
    assertThat(ids()).containsExactly("4");
    assertThat(ids(T2W)).containsExactly("6");
    List<Path> named = List.of(folder.resolve("5.nii"), folder.resolve("6.nii"));
    assertThat(Scans.find(named, List.of(), null, progress))
        .extracting(Scan::scanId)
        .containsExactly("6");
  }

  @Test
  void onlyANamedFileTakesItsContrastFromTheOption() {
    touch("a.nii");
    assertThat(ids(T2W)).isEmpty();
    ScanSearch named = ScanSearch.in(List.of(folder.resolve("a.nii")));
    assertThat(named.contrasts(List.of(T2W)).run(progress).scans().get(0).contrast()).contains(T2W);
    assertRefused(() -> named.contrasts(List.of(T2W, FLAIR)).run(progress), "a.nii", "contrast");
    assertRefused(() -> ImageContrast.parse("T3"), "T3", "FLAIR");
  }

  @Test
  void echoesAreOneScanInTheirOrderWithOneSegmentation() {
    for (int echo : new int[] {1, 2, 10}) {
      touch(
          "sub-1/anat/sub-1_echo-" + echo + "_T1w.nii",
          "sub-2/anat/sub-2_echo-" + echo + "_T1w.nii");
    }
    touch("sub-2/anat/sub-2_rec-rms_T1w.nii", "derivatives/freesurfer/sub-1/mri/aseg.mgz");
    assertThat(ids()).containsExactly("sub-1_T1w", "sub-2_rec-rms_T1w");
    List<Path> files = search().scans().get(0).files();
    assertThat(files).hasSize(3).last().asString().contains("echo-10");
    assertThat(subjects()).containsExactly("sub-1", "");
    assertThat(Scans.find(files, List.of(), null, progress))
        .extracting(Scan::files)
        .containsExactly(files);
  }

  @Test
  void aNumberAfterAnEIsAnEchoOnlyOnEvidence() {
    touch("a_e1.nii", "a_e2.nii", "b_e1.nii", "b_e2.nii", "c_e1.nii", "c_e2.nii");
    json("b_e1", "{'EchoTime': 0.002}");
    json("b_e2", "{'EchoTime': 0.004}");
    json("c_e1", "{'EchoTime': 0.002}");
    json("c_e2", "{'EchoTime': 0.002}");
    assertThat(ids()).containsExactly("a_e1", "a_e2", "b", "c_e1", "c_e2");
  }

  @Test
  void anMpmHasAScanForEachContrast() {
    for (String series : List.of("flip-1_mt-off", "flip-2_mt-off", "flip-1_mt-on")) {
      touch(
          "sub-1/anat/sub-1_echo-1_" + series + "_MPM.nii",
          "sub-1/anat/sub-1_echo-2_" + series + "_MPM.nii");
    }
    json("flip-1_MPM", "{'FlipAngle': 6}");
    json("flip-2_MPM", "{'FlipAngle': 21}");
    assertThat(search(PDW, T1W, MTW).scans())
        .extracting(Scan::scanId, scan -> scan.contrast().orElseThrow())
        .containsExactly(
            tuple("sub-1_flip-1_mt-off_MPM", PDW),
            tuple("sub-1_flip-1_mt-on_MPM", MTW),
            tuple("sub-1_flip-2_mt-off_MPM", T1W));
  }

  @Test
  void segmentationsAreFoundInAPipelineOfAnyVersionAndGoToTheT1ScanAlone() {
    touch(
        "sub-1/anat/sub-1_T1w.nii",
        "sub-1/anat/sub-1_T2w.nii",
        "sub-2/anat/sub-2_T1w.nii",
        "derivatives/fmriprep-24.1.1/sourcedata/freesurfer/sub-1/mri/aseg.mgz",
        "derivatives/smriprep_v1/freesurfer/sub-2/mri/aseg.mgz");
    assertThat(subjects(T1W, T2W)).containsExactly("sub-1", "", "sub-2");
  }

  @Test
  void fastSurfersTimePointsLabelNoRawScanAndItsTemplatesAreNoScans() {
    touch("sub-1/ses-a/anat/sub-1_ses-a_T1w.nii", "sub-2/ses-a/anat/sub-2_ses-a_T1w.nii");
    for (String subject : List.of("sub-1", "sub-1_ses-a", "sub-2_ses-a")) {
      touch("derivatives/fastsurfer/" + subject + "/mri/aparc.DKTatlas+aseg.deep.mgz");
    }
    file("derivatives/fastsurfer/sub-1/base-tps.fastsurfer", "sub-1_ses-a\r\n");
    assertThat(subjects()).containsExactly("", "sub-2_ses-a");
    assertThat(warnings).singleElement().asString().contains("longitudinal", "sub-1_ses-a");
    assertThat(
            Scans.find(
                List.of(folder.resolve("derivatives/fastsurfer")), List.of(), null, progress))
        .extracting(Scan::scanId)
        .containsExactly("sub-1_ses-a", "sub-2_ses-a");
  }

  @Test
  void theNearerAndMoreSpecificSidecarWinsAndNoneIsReadAboveTheDataSet() {
    touch("ds/sub-1/anat/sub-1_acq-a_T1w.nii");
    json("T1w", "{'StationName': 'outside'}");
    json("ds/T1w", "{'Manufacturer': 'top', 'InstitutionName': 'top', 'DeviceSerialNumber': 1}");
    json("ds/acq-a_T1w", "{'Manufacturer': 'specific', 'InstitutionName': 'specific'}");
    json("ds/acq-b_T1w", "{'DeviceSerialNumber': 2}");
    json("ds/sub-1/sub-1_T1w", "{'InstitutionName': 'near'}");
    assertThat(search().scans().get(0).metadata())
        .containsOnlyKeys("Manufacturer", "InstitutionName", "DeviceSerialNumber")
        .containsValues("specific", "near", "1");
  }
}
