package org.motionqi.cli.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.motionqi.core.Json;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.Preprocessing;
import org.motionqi.model.network.Weights;

/** Small valid inputs for the fuzzer to start from, and the containers that they go in. */
final class Seeds {
  private static final String NRRD =
      """
      NRRD0004
      type: uchar
      dimension: 4
      space: right-anterior-superior
      sizes: 2 2 2 2
      space directions: none (1,0,0) (0,1,0) (0,0,1)
      space units: "mm" "mm" "mm"
      kinds: list domain domain domain
      endian: little
      encoding: raw
      byte skip: 0
      line skip: 0
      space origin: (1,1,1)
      Segment0_Name:=motion
      Segment0_Layer:=0
      Segment0_LabelValue:=1
      Segment1_Name:=clean

      \1\0\0\1\1\0\0\1\1\1\0\0\0\0\0\0\
      """;
  private static final String SHEET =
      """
      <worksheet><sheetData>
      <row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>qc</t></is></c></row>
      <row r="2"><c r="A2"><v>50002</v></c><c r="B2" t="b"><v>1</v></c></row>
      <row r="3"><c r="A3" t="str"><f>A2</f><v>x</v></c><c r="B3" t="e"><v>#N/A</v></c></row>
      </sheetData></worksheet>
      """;

  private Seeds() {}

  static List<byte[]> of(Target target, Path folder) throws IOException {
    return switch (target) {
      case IMAGES -> {
        byte[] nifti = nifti(folder);
        byte[] analyze = nifti.clone();
        Arrays.fill(analyze, 344, 348, (byte) 0);
        Arrays.fill(analyze, 108, 112, (byte) 0);
        analyze[analyze.length - 1] = 2;
        byte[] gzipped = nifti.clone();
        gzipped[gzipped.length - 1] = 1;
        yield List.of(nifti, analyze, gzipped, nifti2(), mgh(), bytes(NRRD));
      }
      case SURFACES -> SurfaceFiles.seeds();
      case LABELS ->
          List.of(
              nifti(folder),
              bytes(NRRD),
              bytes("# ITK-SNAP\n1 255 0 0 1 1 1 \"motion\"\n"),
              bytes("=3=motion\neyes=ignore"));
      case TABLES ->
          List.of(
              bytes("participant_id,image,fold,qc\nsub-01,\"a,b.nii\",1,pass\n02,c.nii,2,fail\n"),
              bytes("Title\n\nID;visit;x;grade\n1;a;1,5;1\n1;b;1.234,5;3\nTotal;;-999;4\n"),
              bytes("scan_id\tplane\tindex\nsub-01_ses-1_T1w\taxial\t3-5\n# end\n"),
              bytes("lh.aparc.thickness a usable\nPitt_003 2.296 yes\nPitt_004 NA no\n"),
              "subject|ses|rating\r\né|ses-1|-1\r\n3|ses-2|1\r\n".getBytes(UTF_16),
              gzip(bytes("bids_name\tscore\nsub-02_acq-a_T1w\t1\n")));
      case WORKBOOKS -> List.of(bytes(SHEET), workbook(bytes(SHEET)));
      case FORMULA ->
          List.of(
              bytes("age + age^2 + sex\nageing=age, age^2\nm=sex[L1] - sex[L0]"),
              bytes("spline(a, 3) * sex + log(2 - b) + -c\nx=a:sex\ny=log(2 - b), -c"),
              bytes("~ (a + `b c`):d + C(site) * a\nx=0.5*a + 2*`b c`:d\nsite"));
      case MODEL -> {
        List<List<Integer>> features = List.of(List.of(1), List.of(2, 1), List.of(1));
        Weights weights =
            new Weights(new Architecture(Architecture.Style.ADDITIVE, 2, features, 0.1));
        byte[] zip =
            new ModelFile(
                    "1",
                    Preprocessing.standard(),
                    weights,
                    Json.mapper().createObjectNode(),
                    new float[2])
                .toBytes();
        try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(zip))) {
          in.getNextEntry();
          yield List.of(zip, in.readAllBytes());
        }
      }
    };
  }

  static byte[] nifti(Path folder) throws IOException {
    Path file = folder.resolve("seed.nii");
    float[] labels = {0, 1, 2, 0, 1, 2, 0, 0};
    Images.writeLabels(file, new Volume(Grid.isotropic(2, 2, 2, 1), labels));
    return Files.readAllBytes(file);
  }

  private static byte[] nifti2() {
    ByteBuffer out = ByteBuffer.allocate(560).putInt(540).put(bytes("n+2\0\r\n\32\n"));
    out.putShort((short) 4).putShort((short) 16).putLong(3).putLong(2).putLong(2).putLong(2);
    out.position(104).putDouble(1).putDouble(1).putDouble(1).putDouble(1);
    return out.putLong(168, 544).putInt(344, 1).array();
  }

  private static byte[] mgh() {
    ByteBuffer out = ByteBuffer.allocate(292).putInt(1).putInt(2).putInt(2).putInt(2).putInt(1);
    out.position(28).putShort((short) 1).putFloat(1).putFloat(1).putFloat(1);
    return out.putFloat(42, 1).putFloat(58, 1).putFloat(74, 1).array();
  }

  static byte[] workbook(byte[] sheet) throws IOException {
    String relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    return zip(
        Map.of(
            "[Content_Types].xml",
            bytes(
                "<Types><Override PartName='/xl/sharedStrings.xml' ContentType='application/vnd."
                    + "openxmlformats-officedocument.spreadsheetml.sharedStrings+xml'/></Types>"),
            "xl/workbook.xml",
            bytes(
                "<workbook xmlns:r='"
                    + relations
                    + "'><sheets><sheet name='a' sheetId='1' r:id='a'/></sheets></workbook>"),
            "xl/_rels/workbook.xml.rels",
            bytes("<Relationships><Relationship Id='a' Target='a.xml'/></Relationships>"),
            "xl/sharedStrings.xml",
            bytes("<sst><si><t>participant_id</t></si></sst>"),
            "xl/a.xml",
            sheet));
  }

  static byte[] zip(Map<String, byte[]> entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(1);
      for (var entry : new TreeMap<>(entries).entrySet()) {
        zip.putNextEntry(new ZipEntry(entry.getKey()));
        zip.write(entry.getValue());
      }
    }
    return bytes.toByteArray();
  }

  static byte[] gzip(byte[] data) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(data);
    }
    return bytes.toByteArray();
  }

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
