package org.motionqi.imaging.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.motionqi.core.Progress;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;

class EchoesTest {
  @TempDir Path folder;

  private static Volume ramp(double scale, double offset, double voxelMm) {
    Volume volume = Volume.zeros(Grid.isotropic(4, 4, 4, voxelMm));
    IntStream.range(0, 64).forEach(i -> volume.data()[i] = (float) (scale * i + offset));
    return volume;
  }

  private static Volume ramp(double scale) {
    return ramp(scale, 0, 1);
  }

  private Path write(String name, Volume... volumes) {
    Images.writeSeries(folder.resolve(name + ".nii"), List.of(volumes));
    return folder.resolve(name + ".nii");
  }

  private static float[] read(Path... files) {
    return Images.readScan(List.of(files), Progress.NONE).data();
  }

  @Test
  void filesAndAStackGiveTheRootMeanSquare() {
    assertThat(read(write("a", ramp(7)), write("b", ramp(1))))
        .containsExactly(ramp(5).data(), within(1e-4f));
    assertThat(read(write("c", ramp(7), ramp(1)))).containsExactly(ramp(5).data(), within(1e-4f));
    assertThat(read(write("d", ramp(-1)))).containsExactly(ramp(-1).data(), within(0f));
  }

  @Test
  void repeatsTimeSeriesAndPhaseAreNoEchoes() {
    Volume[] many = IntStream.range(0, 17).mapToObj(i -> ramp(20 - i)).toArray(Volume[]::new);
    for (Path file :
        List.of(
            write("repeats", ramp(1), ramp(1)),
            write("inversions", ramp(1), ramp(2)),
            write("phase", ramp(1), ramp(0.1, -3.2, 1)),
            write("long", many))) {
      assertThatThrownBy(() -> read(file)).hasMessageContainingAll(file.toString(), "4D image");
    }
  }

  @Test
  void anEchoOfAnotherScanIsNamed() {
    Path first = write("a", ramp(1));
    assertThatThrownBy(() -> read(first, write("b", ramp(1, 0, 2))))
        .hasMessageContaining("b.nii: its grid");
    assertThatThrownBy(() -> read(first, write("c", ramp(0))))
        .hasMessageContaining("c.nii: does not show");
  }
}
