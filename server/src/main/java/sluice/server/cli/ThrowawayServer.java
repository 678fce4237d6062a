package sluice.server.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.database.DatabaseOptions;
import sluice.server.SluiceServer;
import sluice.server.Startup;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;

/** A server on loopback whose data is deleted when it is closed. */
final class ThrowawayServer implements AutoCloseable {
  private final Path folder = Files.createTempDirectory("sluice-demo");
  private final SluiceServer server;

  ThrowawayServer(int port, Startup.@Nullable Http http) throws IOException {
    try {
      server =
          SluiceServer.start(
              folder,
              Endpoint.local(port),
              new Startup(null, http, null),
              DatabaseOptions.defaults(),
              Limits.DEFAULTS);
    } catch (RuntimeException refusal) {
      delete();
      throw refusal;
    }
  }

  SluiceServer server() {
    return server;
  }

  Connection connect() throws SQLException {
    return DriverManager.getConnection(server.jdbcUrl());
  }

  @Override
  public void close() {
    server.close();
    delete();
  }

  private void delete() {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }
}
