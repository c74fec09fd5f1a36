package org.motionqi.imaging.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GzipWriterTest {
  private final Random random = new Random(1);

  /** Packs the content in pieces of any size, and has both zlib and libdeflate read it back. */
  private byte[] roundTrip(byte[] content) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (OutputStream out = new GzipWriter(file)) {
      for (int at = 0, length; at < content.length; at += length) {
        length = Math.min(content.length - at, random.nextInt(400_000));
        out.write(content, at, length);
      }
    }
    byte[] packed = file.toByteArray();
    assertThat(new GZIPInputStream(new ByteArrayInputStream(packed)).readAllBytes())
        .isEqualTo(content);
    if (Gzip.hasNativeLibrary() && content.length > 0) {
      byte[] read = new byte[content.length];
      assertThat(Gzip.inflate(packed, read)).isTrue();
      assertThat(read).isEqualTo(content);
    }
    return packed;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 4, 5, 8, Payload.CHUNK_BYTES, Payload.CHUNK_BYTES + 1, 1_000_003})
  void zerosShrinkAndNoiseHardlyGrows(int length) throws IOException {
    byte[] content = new byte[length];
    assertThat(roundTrip(content).length).isLessThan(400 + length / 500);
    random.nextBytes(content);
    assertThat(roundTrip(content).length).isLessThan(400 + length + length / 500);
  }

  @Test
  void runsOfEveryLengthComeBack() throws IOException {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    for (int length = 1; length < 1200; length++) {
      byte[] run = new byte[length];
      Arrays.fill(run, (byte) length);
      content.write(run);
    }
    assertThat(roundTrip(content.toByteArray()).length).isLessThan(content.size() / 20);
  }

  /** Each byte is half as common as the one before it, and the rarest stand together. */
  @Test
  void codesOfRareBytesAreNotTooLong() throws IOException {
    byte[] content = new byte[Payload.CHUNK_BYTES];
    for (int i = 0; i < content.length; i++) {
      content[i] = (byte) (i < 256 ? i : Integer.numberOfTrailingZeros(random.nextInt()));
    }
    assertThat(roundTrip(content).length).isLessThan(content.length / 3);
  }

  @Test
  void thereIsNoTimeStamp() throws IOException {
    assertThat(Arrays.copyOfRange(roundTrip(new byte[9]), 3, 8)).containsOnly(0);
  }
}
