package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.motionqi.core.Json;
import org.motionqi.core.Version;
import picocli.CommandLine;

class ReleaseFilesTest {
  private final Path root = Path.of(System.getProperty("motionqi.root"));

  @Test
  void theBoutiquesDescriptorGivesACommandLineThatParses() {
    JsonNode descriptor = Json.read(root.resolve("dist/boutiques.json"));
    String line = descriptor.get("command-line").asText();
    for (JsonNode input : descriptor.get("inputs")) {
      String value =
          input.get("type").asText().equals("Flag") ? "" : input.at("/value-choices/0").asText("1");
      assertThat(line).contains(input.get("value-key").asText());
      line =
          line.replace(
              input.get("value-key").asText(),
              input.path("command-line-flag").asText() + " " + value);
    }
    assertThat(line).doesNotContain("[");
    List<String> words = new ArrayList<>(List.of(line.split(" +")));
    assertThat(words.remove(0)).isEqualTo("motionqi");

    CommandLine.ParseResult bids =
        Main.commandLine("bids")
            .setCaseInsensitiveEnumValuesAllowed(true)
            .parseArgs(words.toArray(String[]::new))
            .subcommand();
    assertThat(bids.matchedArgs()).hasSize(descriptor.get("inputs").size());
  }

  @Test
  void theFilesThatNameTheVersionAreCurrent() throws IOException {
    assertThat(Json.read(root.resolve("dist/boutiques.json")).get("tool-version").asText())
        .isEqualTo(Version.current());
    assertThat(Files.readAllLines(root.resolve("CITATION.cff")))
        .contains("version: " + Version.current());
  }

  @Test
  void theManPageHasEveryCommandWithItsDefaultsFilledIn() {
    CommandLine line = Main.commandLine("");
    String page = ReleaseFiles.manPage(line);
    for (String name : line.getSubcommands().keySet()) {
      assertThat(page).contains(".SS \\&motionqi " + name.replace("-", "\\-") + "\n");
    }
    assertThat(page).doesNotContain("${", "%n", "%%");
  }

  @Test
  void theCommandReferenceHasEveryOptionInARowOfTwoCells() {
    CommandLine line = Main.commandLine("");
    String page = CommandReference.markdown(line);
    assertThat(page)
        .contains("\n## manifest build\n", "(#manifest-build)", "<code>--phase-axis lr&#124;ap")
        .contains("'lh_\\*'", "diagnosis\\[ASD]")
        .doesNotContain("${", "%n", "%%");
    assertThat(page.lines().filter(row -> row.startsWith("|")))
        .allMatch(row -> row.chars().filter(c -> c == '|').count() == 3);
    String section = page.substring(page.indexOf("\n## analyze\n"), page.indexOf("\n## compare\n"));
    line.getSubcommands().get("analyze").getCommandSpec().options().stream()
        .filter(option -> !option.usageHelp() && !option.versionHelp())
        .forEach(option -> assertThat(section).contains(option.longestName()));
  }
}
