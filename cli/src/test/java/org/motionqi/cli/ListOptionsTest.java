package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ListOptionsTest {
  @ParameterizedTest
  @CsvSource({
    "analyze --mdi score --permutatons 50, --permutatons, --permutations",
    "compare --mdi=score --desing=age, --desing, --design",
    "null-check --table a.tsv b.tsv -design age, -design, --design",
    "analyze --features lh_* —ols, —ols, analyze --help",
    "evaluate --table a.tsv --scor x, --scor, --score"
  })
  void aMistypedOptionAfterAListIsReportedAsOne(String command, String typed, String hint) {
    Run run = Run.of((Object[]) command.split(" "));
    assertThat(run.exitCode()).isEqualTo(Failures.USAGE);
    assertThat(run.err()).contains("'" + typed + "'", hint).doesNotContain("Missing");
  }

  @Test
  void indicesMayStartWithAMinusAndHoldBrackets() {
    String[] args =
        "analyze --table t --design age --mdi -orig -holes a,log(b) --mdi=-euler f(x,4) -oOUT"
            .split(" ");
    CommandLine line = Main.commandLine("analyze");
    ListOptions.refuseMistyped(line, args);
    var spec = line.parseArgs(args).subcommand().commandSpec();
    assertThat(spec.findOption("--mdi").<List<String>>getValue())
        .containsExactly("-orig", "-holes", "a", "log(b)", "-euler", "f(x,4)");
    assertThat(spec.findOption("-o").<Object>getValue()).hasToString("OUT");
    assertThat(Run.of("analyze", "--mdi", "--ols").err()).contains("--mdi needs a column");
  }
}
