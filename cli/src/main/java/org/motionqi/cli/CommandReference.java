package org.motionqi.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The manual's page of commands, in Markdown, from the commands' own definitions. */
final class CommandReference {
  private CommandReference() {}

  static String markdown(CommandLine line) {
    StringBuilder page =
        new StringBuilder(
            """
            # Commands

            <!-- Made from the commands' definitions. UPDATE=1 .ci/checks/site writes it anew. -->

            `motionqi COMMAND --help` prints the same. Every command also takes `--version`.

            | Command | Job |
            |---|---|
            """);
    List<CommandSpec> commands = runnable(line).toList();
    for (CommandSpec command : commands) {
      page.append("| [`%s`](#%s) | ".formatted(name(command), name(command).replace(' ', '-')));
      page.append(text(command.usageMessage().description()[0])).append(" |\n");
    }
    commands.forEach(command -> describe(command, page));
    page.append("\n## Exit codes\n\n| Code | Meaning |\n|---|---|\n");
    line.getCommandSpec()
        .usageMessage()
        .exitCodeList()
        .forEach((code, meaning) -> page.append("| " + code.strip() + " | " + meaning + " |\n"));
    return page.toString();
  }

  /** The commands that do something, as against those that only gather others. */
  private static Stream<CommandSpec> runnable(CommandLine line) {
    return line.getSubcommands().isEmpty()
        ? Stream.of(line.getCommandSpec())
        : line.getSubcommands().values().stream().flatMap(CommandReference::runnable);
  }

  private static String name(CommandSpec command) {
    return command.qualifiedName().substring(command.root().name().length() + 1);
  }

  private static void describe(CommandSpec command, StringBuilder page) {
    page.append("\n## ").append(name(command)).append("\n\n```text\n");
    page.append(synopsis(command)).append("\n```\n\n");
    page.append(text(String.join("\n", command.usageMessage().description())));
    page.append("\n\n| Argument | Meaning |\n|---|---|\n");
    command.positionalParameters().forEach(each -> row(code(each.paramLabel()), each, page));
    for (OptionSpec option : command.options()) {
      if (!option.hidden() && !option.usageHelp() && !option.versionHelp()) {
        List<String> names = new ArrayList<>(List.of(option.names()));
        names.set(names.size() - 1, names.get(names.size() - 1) + value(option));
        row(
            names.stream().map(CommandReference::code).collect(Collectors.joining(", ")),
            option,
            page);
      }
    }
    String footer =
        new CommandLine.Help(command, CommandLine.Help.defaultColorScheme(Ansi.OFF)).footer();
    if (!footer.isBlank()) {
      page.append("\n```text\n");
      footer.strip().lines().forEach(each -> page.append(each).append('\n'));
      page.append("```\n");
    }
  }

  /** The command with what it cannot do without. */
  private static String synopsis(CommandSpec command) {
    StringBuilder words = new StringBuilder(command.qualifiedName());
    for (ArgSpec each : command.positionalParameters()) {
      String label = each.paramLabel() + (each.arity().max() > 1 ? "..." : "");
      words.append(' ').append(each.arity().min() > 0 ? label : "[" + label + "]");
    }
    command.options().stream()
        .filter(OptionSpec::required)
        .forEach(option -> words.append(' ').append(option.shortestName()).append(value(option)));
    return words + " [options]";
  }

  private static String value(OptionSpec option) {
    int most = option.arity().max();
    return most == 0 ? "" : " " + option.paramLabel() + (most > 1 ? "..." : "");
  }

  private static void row(String term, ArgSpec argument, StringBuilder page) {
    String meaning = text(String.join(" ", argument.description())).replace('\n', ' ');
    page.append("| ").append(term).append(" | ").append(meaning).append(" |\n");
  }

  /** Readers of Markdown disagree on a bar between backticks in a table, and agree on HTML. */
  private static String code(String text) {
    return text.contains("|")
        ? "<code>" + text.replace("|", "&#124;") + "</code>"
        : "`" + text + "`";
  }

  /** Help text, with nothing in it taken for markup. */
  private static String text(String help) {
    return help.replace("%n", "\n")
        .replace("%%", "%")
        .replaceAll("[\\\\`*\\[]|(?<![A-Za-z0-9])_", "\\\\$0")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace("|", "&#124;");
  }
}
