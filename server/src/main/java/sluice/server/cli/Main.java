package sluice.server.cli;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import sluice.database.session.Version;
import sluice.loader.send.Address;
import sluice.values.error.SqlException;

/** The entry point. */
@Command(
    name = "sluice",
    description = "A streaming database in which every row is accounted for.",
    version = "Sluice " + Version.SLUICE,
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    subcommands = {ServeCommand.class, LoadCommand.class, BackupCommand.class, DemoCommand.class},
    footerHeading = "%nExamples:%n",
    footer = {
      "  sluice demo --live                     Watch rows flow in the console",
      "  sluice serve                           Serve ./sluice-data on port 5454",
      "  sluice load orders.csv --into orders   Load a file into that server",
      "",
      "Every option can be set in the environment too: --port is SLUICE_PORT."
    })
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    System.exit(commandLine(System.getenv()).execute(arguments));
  }

  /** The commands, with the variables that stand in for their options. */
  public static CommandLine commandLine(Map<String, String> environment) {
    return new CommandLine(new Main())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setDefaultValueProvider(argument -> fromEnvironment(argument, environment))
        .setParameterExceptionHandler(Main::explainUsage)
        .setExecutionExceptionHandler(Main::explainFailure);
  }

  /**
   * The text on one line, and without the control characters with which a file could steer a
   * terminal.
   */
  static String printable(String text) {
    return text.replaceAll("[\\r\\n]+", " ").replaceAll("[\\p{Cc}&&[^\\t]]", "?");
  }

  private static @Nullable String fromEnvironment(
      ArgSpec argument, Map<String, String> environment) {
    if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
      return null;
    }
    String value =
        environment.get(
            "SLUICE_"
                + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT));
    return value == null || value.isEmpty() ? null : value;
  }

  private static int explainUsage(ParameterException problem, String[] arguments) {
    CommandLine command = problem.getCommandLine();
    if (arguments.length == 0) {
      command.usage(command.getErr());
    } else {
      command
          .getErr()
          .println(
              "sluice: "
                  + Address.redact(String.valueOf(problem.getMessage()))
                  + " (see "
                  + command.getCommandSpec().qualifiedName()
                  + " --help)");
    }
    return CommandLine.ExitCode.USAGE;
  }

  private static int explainFailure(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (!(failure instanceof SqlException expected)) {
      throw failure;
    }
    String advice =
        Stream.of(expected.detail(), expected.hint())
            .filter(Objects::nonNull)
            .collect(Collectors.joining(" "));
    command
        .getErr()
        .println(
            "sluice: "
                + printable(
                    (expected.context() == null ? "" : expected.context() + ": ")
                        + expected.getMessage()
                        + (advice.isEmpty() ? "" : ". " + advice)));
    return CommandLine.ExitCode.SOFTWARE;
  }
}
