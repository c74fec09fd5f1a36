package org.motionqi.cli;

import java.nio.file.Path;
import java.util.Locale;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.Version;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;

/** Writes the shell completion, the man page and the command reference from the definitions. */
final class ReleaseFiles {
  private ReleaseFiles() {}

  /** Writes the first two under the folder that is named, and the last beside it. */
  public static void main(String[] args) {
    Path share = Path.of(args[0]);
    CommandLine line = Main.commandLine("");
    AtomicFiles.writeString(
        share.resolve("bash-completion/completions/motionqi"), AutoComplete.bash("motionqi", line));
    AtomicFiles.writeString(share.resolve("man/man1/motionqi.1"), manPage(line));
    AtomicFiles.writeString(share.resolveSibling("commands.md"), CommandReference.markdown(line));
  }

  static String manPage(CommandLine line) {
    StringBuilder page = new StringBuilder();
    page.append(".TH MOTIONQI 1 \"\" \"motionqi ")
        .append(Version.current())
        .append("\" \"User Commands\"\n.nh\n.ad l\n")
        .append(".SH NAME\nmotionqi \\- score head motion in MRI and weight group analyses by it\n")
        .append(".SH SYNOPSIS\n.B motionqi\n.I COMMAND\n[options]\n.SH COMMANDS\n");
    line.getSubcommands().values().forEach(command -> describe(command, page));
    page.append(
        """
        .SH ENVIRONMENT
        .TP
        .B JAVA_HOME
        The Java runtime to use, 17 or later.
        .TP
        .B JAVA_OPTS
        Options for Java, such as \\-Xmx8g.
        .TP
        .B MOTIONQI_CACHE
        Where the class archive that speeds up the start is kept.
        .TP
        .B MOTIONQI_DEBUG
        If set, a failure also prints its stack trace.
        .SH EXIT STATUS
        """);
    line.getCommandSpec()
        .usageMessage()
        .exitCodeList()
        .forEach((code, meaning) -> item(code.strip(), page, meaning));
    return page.append(".SH SEE ALSO\nThe manual in the docs folder of the release.\n").toString();
  }

  private static void describe(CommandLine command, StringBuilder page) {
    CommandLine.Model.CommandSpec spec = command.getCommandSpec();
    CommandLine.Help help =
        new CommandLine.Help(spec, CommandLine.Help.defaultColorScheme(Ansi.OFF));
    page.append(".SS ").append(roff(spec.qualifiedName())).append('\n');
    page.append(roff(help.synopsis(0).strip().replaceAll("\\s+", " "))).append("\n.PP\n");
    page.append(paragraphs(spec.usageMessage().description()));
    for (var parameter : spec.positionalParameters()) {
      item(parameter.paramLabel(), page, parameter.description());
    }
    for (var option : spec.options()) {
      if (!option.hidden() && !option.usageHelp() && !option.versionHelp()) {
        String value = option.arity().max() > 0 ? " " + option.paramLabel() : "";
        item(String.join(", ", option.names()) + value, page, option.description());
      }
    }
    command.getSubcommands().values().forEach(inner -> describe(inner, page));
  }

  private static void item(String term, StringBuilder page, String... description) {
    page.append(".TP\n\\fB").append(roff(term)).append("\\fR\n");
    page.append(roff(String.join(" ", description))).append('\n');
  }

  private static String paragraphs(String... lines) {
    StringBuilder text = new StringBuilder();
    for (String line :
        String.join("\n", lines).replace("%n", "\n").replace("%%", "%").split("\n", -1)) {
      text.append(line.isBlank() ? ".PP" : roff(line) + "\n.br").append('\n');
    }
    return text.toString();
  }

  private static String roff(String text) {
    StringBuilder escaped = new StringBuilder("\\&");
    text.codePoints()
        .forEach(
            c -> {
              if (c == '\\' || c == '-') {
                escaped.append(c == '-' ? "\\-" : "\\e");
              } else if (c > '~') {
                escaped.append(String.format(Locale.ROOT, "\\[u%04X]", c));
              } else {
                escaped.append(c < ' ' ? ' ' : (char) c);
              }
            });
    return escaped.toString();
  }
}
