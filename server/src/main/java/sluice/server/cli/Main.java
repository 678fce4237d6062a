package sluice.server.cli;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import sluice.database.session.Version;
import sluice.engine.error.SqlException;

/** The entry point. */
@Command(
    name = "sluice",
    description = "A streaming database in which every row is accounted for.",
    version = "Sluice " + Version.SLUICE,
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    subcommands = {ServeCommand.class, DemoCommand.class},
    footer = "%nEvery option can be set in the environment too: --port is SLUICE_PORT.")
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new Main())
            .setDefaultValueProvider(Main::fromEnvironment)
            .setParameterExceptionHandler(Main::explainUsage)
            .setExecutionExceptionHandler(Main::explainFailure)
            .execute(arguments));
  }

  private static @Nullable String fromEnvironment(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
      return null;
    }
    String value =
        System.getenv(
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
                  + problem.getMessage()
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
    command
        .getErr()
        .println(
            "sluice: "
                + expected.getMessage()
                + (expected.hint() == null ? "" : ". " + expected.hint()));
    return CommandLine.ExitCode.SOFTWARE;
  }
}
