package sluice.jdbc;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.ServiceLoader;
import sluice.api.runtime.Embedder;

/**
 * The servers inside this process. Each runs from its folder's first connection until its last is
 * closed.
 */
final class EmbeddedServers {
  private final Map<Path, Embedder.Embedded> running = new HashMap<>();
  private final Map<Path, Integer> users = new HashMap<>();

  /** One connection's use of a server; {@code release} ends it. */
  record Lease(Embedder.Embedded server, Runnable release) {}

  synchronized Lease lease(String name) throws SQLException {
    Path folder = canonical(name);
    Embedder.Embedded server = running.get(folder);
    if (server == null) {
      server =
          ServiceLoader.load(Embedder.class, Embedder.class.getClassLoader())
              .findFirst()
              .orElseThrow(
                  () ->
                      new SQLException(
                          "jdbc:sluice:embedded: needs sluice-server on the class path", "08001"))
              .start(folder);
      running.put(folder, server);
    }
    users.merge(folder, 1, Integer::sum);
    return new Lease(server, () -> release(folder));
  }

  private synchronized void release(Path folder) {
    if (users.merge(folder, -1, Integer::sum) == 0) {
      users.remove(folder);
      requireNonNull(running.remove(folder)).stop().run();
    }
  }

  /** Two spellings of one folder share its server, also before the folder is made. */
  private static Path canonical(String name) throws SQLException {
    try {
      return Path.of(name).toFile().getCanonicalFile().toPath();
    } catch (IOException | InvalidPathException cause) {
      throw new SQLException(
          "cannot use data folder \"" + name + "\": " + cause.getMessage(), "08001", cause);
    }
  }
}
