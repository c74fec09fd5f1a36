package org.motionqi.quiqi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegionNamesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "index\tname\n14\t3rd-Ventricle\n2001\tPrecentral_L\n",
        "#No. Label Name: R G B A\n\n14  3rd-Ventricle 204 182 142 0\n2001 Precentral_L 1 2 3 0 # x",
        "\uFEFF14 3rd-Ventricle 9\r\n2001 Precentral_L 8\r\n\r\n",
        "V3\t3rd-Ventricle\t14\nFAG\tPrecentral_L\t2001\n"
      })
  void tablesAndListsGiveTheSameNames(String text) throws IOException {
    assertThat(read(text)).isEqualTo(Map.of(14, "3rd-Ventricle", 2001, "Precentral_L"));
  }

  @Test
  void anotherFormOrALabelWithTwoNamesIsRefused() {
    assertThatThrownBy(() -> read("1 Left lobe\n2 Right lobe\n")).hasMessageContaining("'index'");
    assertThatThrownBy(() -> read("1 Left\n1 Right\n")).hasMessageContaining("both 'Left' and");
  }

  private Map<Integer, String> read(String text) throws IOException {
    return RegionNames.read(Files.writeString(folder.resolve("names.txt"), text));
  }
}
