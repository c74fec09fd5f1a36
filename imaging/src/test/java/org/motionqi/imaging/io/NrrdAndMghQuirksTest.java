package org.motionqi.imaging.io;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.motionqi.imaging.io.Fixtures.OBLIQUE;
import static org.motionqi.imaging.io.Fixtures.ascii;
import static org.motionqi.imaging.io.Fixtures.assertAffine;
import static org.motionqi.imaging.io.Fixtures.assertRefused;
import static org.motionqi.imaging.io.Fixtures.ramp;
import static org.motionqi.imaging.io.Fixtures.save;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Volume;

class NrrdAndMghQuirksTest {
  private static final String HEADER =
      Fixtures.nrrd(DataType.UINT8, BIG_ENDIAN, 1) + "encoding: raw\n";
  private static final byte[] VALUES = ramp(DataType.UINT8, BIG_ENDIAN, 60);

  @TempDir Path folder;

  private Path nrrd(String header) throws IOException {
    return save(
        folder.resolve("scan.nrrd"), ascii(header + "\n"), ramp(DataType.UINT8, BIG_ENDIAN, 120));
  }

  private static String layered(String kind) {
    return HEADER
            .replace("dimension: 3", "dimension: 4")
            .replace("sizes:", "sizes: 2")
            .replace("directions:", "directions: none")
        + "kinds: "
        + kind
        + " domain domain domain\n";
  }

  @Test
  void slicersLayersAreInterleavedAlongTheFirstAxis() throws IOException {
    List<Volume> layers = Images.readSeries(nrrd(layered("list")));
    assertThat(layers).hasSize(2);
    assertThat(layers.get(0).data()).startsWith(0, 2, 4).endsWith(118);
    assertThat(layers.get(1).data()).startsWith(1, 3, 5).endsWith(119);
    assertAffine(layers.get(1).grid().voxelToWorld(), OBLIQUE);
  }

  @Test
  void aListMayLieBetweenTheAxesOfSpace() throws IOException {
    String header =
        HEADER
            .replace("dimension: 3", "dimension: 4")
            .replace("5 4 3", "5 2 4 3")
            .replace(") (1.6", ") none (1.6");
    assertThat(Images.readSeries(nrrd(header)).get(1).data()).startsWith(5, 6, 7, 8, 9, 15);
  }

  @Test
  void keyValuePairsKeepTheirOrderCaseAndText() throws IOException {
    Path file = nrrd(HEADER + "Segment0_Name:=Bewegung: groß\nA:=two\\nlines\\\\n\nEmpty:=\n");
    assertThat(Images.readHeader(file).fields())
        .containsExactly(
            entry("Segment0_Name", "Bewegung: groß"),
            entry("A", "two\nlines\\n"),
            entry("Empty", ""));
  }

  @Test
  void linesMayEndAsOnWindows() throws IOException {
    assertThat(Images.read(nrrd(HEADER.replace("\n", "\r\n") + "\r")).data()).isEqualTo(ramp(0));
  }

  @Test
  void rasIsNotFlipped() throws IOException {
    Path file = nrrd(HEADER.replace("left-posterior-superior", "RAS"));
    assertAffine(Images.readGrid(file).voxelToWorld(), Affine.scaling(-1, -1, 1).times(OBLIQUE));
  }

  @Test
  void spacingsAloneAreReadAsItkDoes() throws IOException {
    ImageHeader header =
        Images.readHeader(nrrd(HEADER.replaceAll("space.*\n", "") + "spacings: 1 2 3\n"));
    assertAffine(header.grid().voxelToWorld(), Affine.scaling(-1, -2, 3));
    assertThat(header.notes()).singleElement().asString().contains("no orientation");
  }

  @Test
  void noVoxelSizeIsRefused() throws IOException {
    assertRefused(nrrd(HEADER.replaceAll("space.*\n", "")), "no voxel size");
  }

  @Test
  void centimetresBecomeMillimetres() throws IOException {
    ImageHeader header = Images.readHeader(nrrd(HEADER + "space units: \"cm\" \"cm\" \"cm\"\n"));
    assertAffine(header.grid().voxelToWorld(), Affine.scaling(10, 10, 10).times(OBLIQUE));
    assertThat(header.notes()).hasSize(1);
    assertRefused(nrrd(HEADER + "space units: \"ft\" \"ft\" \"ft\"\n"), "'ft'");
  }

  @Test
  void linesAndBytesAreSkipped() throws IOException {
    save(folder.resolve("v.raw"), ascii("one\ntwo\nxyz"), VALUES);
    Path file =
        save(
            folder.resolve("a.nhdr"),
            ascii(HEADER + "line skip: 2\nbyte skip: 3\ndatafile: ./v.raw"));
    assertThat(Images.read(file).data()).isEqualTo(ramp(0));
  }

  @Test
  void aByteSkipOfMinusOneCountsFromTheEnd() throws IOException {
    assertThat(Images.read(nrrd(HEADER + "byte skip: -1\n")).data()).isEqualTo(ramp(60));
  }

  @Test
  void aDataFileOutsideTheFolderIsRefused() throws IOException {
    Path values = save(folder.resolve("v.raw"), VALUES);
    assertRefused(nrrd(HEADER + "data file: " + values.toAbsolutePath() + "\n"), "header's folder");
    assertRefused(nrrd(HEADER + "data file: a/../../v.raw\n"), "header's folder");
  }

  @Test
  void colourAndComplexKindsAreRefused() throws IOException {
    assertRefused(nrrd(layered("RGB-color")), "RGB");
    assertRefused(nrrd(layered("complex")), "complex");
  }

  @Test
  void otherEncodingsAreRefusedByName() throws IOException {
    assertRefused(nrrd(HEADER.replace(": raw", ": bzip2")), "'bzip2'", "gzip");
  }

  @Test
  void wideNumbersNeedAByteOrder() throws IOException {
    String bare = HEADER.replace("endian: big\n", "");
    assertThat(Images.read(nrrd(bare)).data()).isEqualTo(ramp(0));
    assertRefused(nrrd(bare.replace("unsigned char", "short")), "'endian'");
  }

  @Test
  void aMalformedFieldIsQuoted() throws IOException {
    assertRefused(nrrd(HEADER.replace("5 4 3", "5 four 3")), "'sizes: 5 four 3'");
    assertRefused(nrrd(HEADER.replace("(-10,20,30)", "(1,2)")), "'space origin: (1,2)'");
  }

  @Test
  void mghWithoutOrientationIsCoronal() throws IOException {
    ByteBuffer header = Fixtures.mgh(DataType.UINT8, 1).putShort(28, (short) 0);
    ImageHeader read = Images.readHeader(save(folder.resolve("a.mgh"), header.array(), VALUES));
    assertAffine(
        read.grid().voxelToWorld(), Affine.ofRows(-1, 0, 0, 2.5, 0, 0, 1, -1.5, 0, -1, 0, 2));
    assertThat(read.notes()).singleElement().asString().contains("no orientation");
  }

  @Test
  void mghWithAZeroVoxelSizeIsRefused() throws IOException {
    ByteBuffer header = Fixtures.mgh(DataType.UINT8, 1).putFloat(30, 0);
    assertRefused(save(folder.resolve("a.mgh"), header.array(), VALUES), "usable orientation");
  }

  @Test
  void mghWithAnIntentInItsVersionIsRead() throws IOException {
    ByteBuffer header = Fixtures.mgh(DataType.UINT8, 1).putInt(0, 257);
    assertThat(Images.read(save(folder.resolve("a.mgh"), header.array(), VALUES)).data())
        .isEqualTo(ramp(0));
    assertRefused(
        save(folder.resolve("b.mgh"), header.putInt(0, 258).array(), VALUES), "is not a NIfTI");
  }
}
