package org.motionqi.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Stack;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Where the values of an option that takes several come to an end. */
final class ListOptions {
  private ListOptions() {}

  /**
   * Refuses a mistyped option that follows a list. Left to itself, picocli adds it to the list, and
   * it is then reported as a missing column or file.
   */
  static void refuseMistyped(CommandLine main, String... args) {
    CommandLine line = main;
    boolean inList = false;
    for (int i = 0; i < args.length && !args[i].equals("--"); i++) {
      String name = args[i].split("=", 2)[0];
      CommandSpec spec = line.getCommandSpec();
      OptionSpec option = spec.optionsMap().get(name);
      CommandLine subcommand = line.getSubcommands().get(args[i]);
      if (subcommand != null) {
        line = subcommand;
        inList = false;
      } else if (option != null) {
        if (option.usageHelp()) {
          return;
        }
        inList = option.arity().max() > 1;
      } else if (inList && looksLikeOption(name, spec)) {
        throw new CommandLine.UnmatchedArgumentException(line, List.of(name));
      }
    }
  }

  /** Two dashes, the long dash that word processors make of them, or one dash too few. */
  private static boolean looksLikeOption(String name, CommandSpec spec) {
    return name.matches("(--+|[–—]-?)\\p{L}.*")
        || (name.startsWith("-") && spec.optionsMap().containsKey("-" + name));
  }

  /**
   * Takes the values of {@code --mdi}, among which {@code -holes} is a negated column and not
   * {@code -h -o les}, and a comma between brackets parts nothing.
   */
  static final class Indices implements CommandLine.IParameterConsumer {
    @Override
    @SuppressWarnings("JdkObsolete") // The interface is picocli's.
    public void consumeParameters(Stack<String> args, ArgSpec option, CommandSpec spec) {
      List<String> given = new ArrayList<>();
      while (!args.isEmpty() && !endsList(args.peek(), given.isEmpty(), spec)) {
        given.addAll(List.of(args.pop().split(",(?![^(]*\\))")));
      }
      if (given.isEmpty()) {
        throw new CommandLine.ParameterException(
            spec.commandLine(), "--mdi needs a column, such as motion_score.");
      }
      List<String> all = new ArrayList<>(option.<List<String>>getValue());
      all.addAll(given);
      option.setValue(all);
    }

    /** After the first index, {@code -oOUT} is still an option with its value. */
    private static boolean endsList(String arg, boolean first, CommandSpec spec) {
      if (arg.startsWith("--") || spec.optionsMap().containsKey(arg.split("=", 2)[0])) {
        return true;
      }
      OptionSpec brief =
          first || arg.length() < 3 ? null : spec.optionsMap().get(arg.substring(0, 2));
      return brief != null && (brief.arity().max() > 0 || arg.length() == 3);
    }
  }
}
