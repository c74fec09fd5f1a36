package org.motionqi.imaging.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Orientations;
import org.motionqi.imaging.Volume;

class NiftiWriterTest {
  @TempDir Path folder;

  private static Volume row(float... values) {
    return new Volume(Grid.isotropic(values.length, 1, 1, 1), values);
  }

  private static ByteBuffer bytes(Path file) throws IOException {
    return ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Test
  void floatsComeBackExactly() {
    Volume volume = row(Float.NaN, Float.NEGATIVE_INFINITY, Float.MIN_VALUE, 0.1f);
    Images.write(folder.resolve("new/a.NII.GZ"), volume);
    assertThat(Images.read(folder.resolve("new/a.NII.GZ")).data()).isEqualTo(volume.data());
  }

  @Test
  void aSeriesComesBack() {
    Images.writeSeries(folder.resolve("a.nii"), List.of(row(1, 2), row(3, 4)));
    assertThat(Images.readSeries(folder.resolve("a.nii")).get(1).data()).containsExactly(3, 4);
  }

  @Test
  void labelsTakeTheSmallestType() throws IOException {
    Path file = folder.resolve("a.nii");
    for (int[] labelAndBits : new int[][] {{255, 8}, {256, 16}, {-1, 16}, {32768, 32}}) {
      Images.writeLabels(file, row(0, labelAndBits[0]));
      assertThat((int) bytes(file).getShort(72)).isEqualTo(labelAndBits[1]);
      assertThat(Images.read(file).data()).containsExactly(0, labelAndBits[0]);
    }
    assertThatIllegalArgumentException().isThrownBy(() -> Images.writeLabels(file, row(0.5f)));
  }

  @Test
  void aMaskIsZerosAndOnes() {
    Images.write(folder.resolve("a.nii.gz"), row(0, 7, 2).above(3));
    assertThat(Images.read(folder.resolve("a.nii.gz")).data()).containsExactly(0, 1, 0);
  }

  @Test
  void theQformAloneGivesTheGridInEveryOrientation() throws IOException {
    Path file = folder.resolve("a.nii");
    for (Affine affine : List.of(Affine.scaling(1, 2, 3), Fixtures.OBLIQUE)) {
      for (Volume volume : Orientations.all(Volume.zeros(new Grid(5, 4, 3, affine)))) {
        Images.write(file, volume);
        Files.write(file, bytes(file).putShort(254, (short) 0).array());
        assertThat(Images.readGrid(file).matches(volume.grid())).as("%s", volume.grid()).isTrue();
      }
    }
  }

  @Test
  void aShearedGridHasNoQform() throws IOException {
    Path file = folder.resolve("a.nii");
    Affine sheared = Affine.ofRows(1, 0.5, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0);
    Images.write(file, Volume.zeros(new Grid(20, 20, 2, sheared)));
    assertThat(bytes(file).getShort(252)).isZero();
    assertThat(Images.readGrid(file).voxelToWorld()).isEqualTo(sheared);
  }

  @Test
  void aDerivedGridDoesNotRepeatItsSourcesHeader() {
    Images.write(folder.resolve("a.nii"), row(1, 2, 3));
    Volume part = Images.read(folder.resolve("a.nii")).crop(new Box(1, 0, 0, 2, 1, 1));
    Images.write(folder.resolve("b.nii"), part);
    assertThat(Images.readGrid(folder.resolve("b.nii")).voxelToWorld().get(0, 3)).isEqualTo(1);
  }

  @Test
  void bothCompressorsWriteStandardGzipWithNoTimeStamp() throws IOException {
    byte[] content = Fixtures.ramp(DataType.FLOAT32, ByteOrder.LITTLE_ENDIAN, 100_000);
    ByteArrayOutputStream usual = new ByteArrayOutputStream();
    ByteArrayOutputStream fallback = new ByteArrayOutputStream();
    Gzip.deflate(content, usual);
    Gzip.deflateInJava(content, fallback);
    for (byte[] packed : List.of(usual.toByteArray(), fallback.toByteArray())) {
      assertThat(new GZIPInputStream(new ByteArrayInputStream(packed)).readAllBytes())
          .isEqualTo(content);
      assertThat(Arrays.copyOfRange(packed, 3, 8)).containsOnly(0);
    }
  }

  @Test
  void contentThatOnlyLooksSparseIsWrittenWhole() throws IOException {
    byte[] content = new byte[200_000];
    new Random(1).nextBytes(content);
    for (int k = 0; k < 1000; k++) {
      content[(int) (k * 0.618034 % 1 * content.length)] = 0;
    }
    assertThat(Gzip.isSparse(content)).isTrue();
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    Gzip.deflate(content, packed);
    assertThat(new GZIPInputStream(new ByteArrayInputStream(packed.toByteArray())).readAllBytes())
        .isEqualTo(content);
  }

  @Test
  void otherFormatsAreNotWritten() {
    assertThatThrownBy(() -> Images.write(folder.resolve("a.mgz"), row(1)))
        .hasMessageContaining(".nii.gz");
    assertThat(folder).isEmptyDirectory();
  }
}
