package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelExportCommandTest {
  @TempDir Path dir;

  @Test
  void writesTheSameFileHoweverItIsNamed() {
    assertThat(Run.of("model", "export", "--onnx", "-o", dir.resolve("new")).exitCode()).isZero();
    assertThat(Run.of("model", "export", "--onnx", dir.resolve("a.onnx")).exitCode()).isZero();
    assertThat(dir.resolve("a.onnx"))
        .isNotEmptyFile()
        .hasSameBinaryContentAs(dir.resolve("new/model.onnx"));
  }

  @Test
  void replacesNothingUnasked() throws IOException {
    Path file = Files.writeString(dir.resolve("a.onnx"), "mine");
    Run run = Run.of("model", "export", "--onnx", "-o", file);
    assertThat(run.exitCode()).isEqualTo(74);
    assertThat(run.err()).contains("a.onnx", "--overwrite").hasLineCount(1);
    Path model = Files.writeString(dir.resolve("model.zip"), "mine");
    assertThat(Run.of("model", "export", "--overwrite", "--onnx", model).exitCode()).isEqualTo(64);
    assertThat(
            Run.of("model", "export", "--overwrite", "--onnx", file, "--model", model).exitCode())
        .isEqualTo(65);
    assertThat(file).hasContent("mine");
    assertThat(model).hasContent("mine");
  }
}
