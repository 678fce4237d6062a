package sluice.server.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import sluice.database.DatabaseOptions;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;
import sluice.server.SluiceServer;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;

/** {@code sluice serve}. */
@Command(
    name = "serve",
    description = "Serves a data folder until it is stopped.",
    showDefaultValues = true,
    sortOptions = false)
final class ServeCommand implements Callable<Integer> {
  private static final int MAX_PORT = 65_535;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The data folder, which is made if it is missing.")
  private Path data = Path.of("sluice-data");

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The port for Postgres clients; 0 picks a free one.")
  private int port = 5454;

  @Option(
      names = "--max-connections",
      paramLabel = "N",
      description = "The most clients at a time.")
  private int maxConnections = Limits.DEFAULTS.connections();

  @Option(
      names = "--plugins",
      paramLabel = "DIR",
      description =
          "The folder of the jars of Java functions; by default, plugins in the data folder.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private @Nullable Path plugins;

  @CommandLine.Mixin private AccessOptions access = new AccessOptions();

  @Override
  public Integer call() throws InterruptedException {
    if (port < 0 || port > MAX_PORT) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "--port must be from 0 to " + MAX_PORT);
    }
    if (maxConnections < 1) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "--max-connections must be at least 1");
    }
    if (plugins != null && !Files.isDirectory(plugins)) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "--plugins must name a folder, and " + plugins + " is none");
    }
    Logger log = LoggerFactory.getLogger(ServeCommand.class);
    Endpoint endpoint = access.endpoint(port);
    SluiceServer server =
        SluiceServer.start(
            data,
            endpoint,
            access.password(),
            DatabaseOptions.defaults().withPlugins(plugins),
            Limits.DEFAULTS.withConnections(maxConnections));
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(server, log), "sluice-stop"));
    log.info("Serving {} at {}", data.toAbsolutePath().normalize(), server.url());
    if (endpoint.isExposed() && endpoint.tls() == null) {
      log.warn(
          "Statements and rows cross the network unencrypted; --tls-cert and --tls-key turn TLS on");
    }
    Thread.currentThread().join();
    return 0;
  }

  private static void stop(SluiceServer server, Logger log) {
    server.close();
    log.info("Stopped");
    // Left alone, the JVM reports the signal as a failure, although it is how a server is meant to
    // stop.
    Runtime.getRuntime().halt(0);
  }
}
