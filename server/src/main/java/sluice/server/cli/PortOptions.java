package sluice.server.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import sluice.server.Startup;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The options that choose a server's two ports. */
final class PortOptions {
  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The port for Postgres clients; 0 picks a free one.")
  private int sql = 5454;

  @Option(
      names = "--http-port",
      paramLabel = "N",
      description =
          "The port for the console, metrics and health; by default the next after --port.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private @Nullable Integer http;

  int sql() {
    return checked("--port", sql);
  }

  Startup.Http http() {
    return http == null
        ? Startup.Http.after(sql())
        : new Startup.Http(checked("--http-port", http), false);
  }

  private static int checked(String option, int port) {
    if (port < 0 || port > Startup.Http.MAX_PORT) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, option + " must be from 0 to " + Startup.Http.MAX_PORT);
    }
    return port;
  }
}
