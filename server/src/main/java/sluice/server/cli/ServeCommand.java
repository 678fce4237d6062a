package sluice.server.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import sluice.database.DatabaseOptions;
import sluice.database.cluster.FlinkCluster;
import sluice.database.session.Version;
import sluice.server.InitScript;
import sluice.server.SluiceServer;
import sluice.server.Startup;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** {@code sluice serve}. */
@Command(
    name = "serve",
    description = "Serves a data folder until it is stopped.",
    showDefaultValues = true,
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  sluice serve --data /var/lib/sluice --init schema.sql",
      "  sluice serve --listen 0.0.0.0 --password-file password.txt \\",
      "    --tls-cert server.crt --tls-key server.key"
    })
final class ServeCommand implements Callable<Integer> {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The data folder, which is made if it is missing.")
  private Path data = Path.of("sluice-data");

  @Mixin private PortOptions ports = new PortOptions();

  @Option(names = "--no-http", description = "Opens no HTTP port.")
  private boolean noHttp;

  @Option(
      names = "--init",
      paramLabel = "FILE",
      description = "SQL that sets up the data folder if it is new, before any client is let in.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private @Nullable Path init;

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

  @Option(
      names = "--flink",
      paramLabel = "URL",
      description =
          "The REST address of the Flink cluster that runs queries with engine = 'flink'.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private @Nullable String flink;

  @Mixin private AccessOptions access = new AccessOptions();

  @Override
  public Integer call() throws InterruptedException {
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
    Endpoint endpoint = access.endpoint(ports.sql());
    SluiceServer server =
        SluiceServer.start(
            data,
            endpoint,
            new Startup(
                access.password(),
                noHttp ? null : ports.http(),
                init == null ? null : new InitScript(init)),
            DatabaseOptions.defaults().withPlugins(plugins).withFlink(cluster()),
            Limits.DEFAULTS.withConnections(maxConnections));
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(server, log), "sluice-stop"));
    log.info(
        "Sluice {} on Java {}, with a heap of up to {} MB",
        Version.SLUICE,
        Runtime.version(),
        Runtime.getRuntime().maxMemory() >> 20);
    server.httpUrl().ifPresent(url -> log.info("The console is at {}", url));
    log.info("Serving {} at {}", data.toAbsolutePath().normalize(), server.url());
    if (endpoint.isExposed() && endpoint.tls() == null) {
      log.warn(
          "Statements and rows cross the network unencrypted, and only this machine gets the console and metrics; --tls-cert and --tls-key turn TLS on");
    }
    Thread.currentThread().join();
    return 0;
  }

  /** The launcher says where the job's program is. */
  private @Nullable FlinkCluster cluster() {
    return flink == null
        ? null
        : FlinkCluster.at(
            flink, Path.of(System.getProperty("sluice.flink.jar", "sluice-flink-job.jar")));
  }

  private static void stop(SluiceServer server, Logger log) {
    server.close();
    log.info("Stopped");
    // Left alone, the JVM reports the signal as a failure, although it is how a server is meant to
    // stop.
    Runtime.getRuntime().halt(0);
  }
}
