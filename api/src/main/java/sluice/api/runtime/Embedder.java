package sluice.api.runtime;

import java.nio.file.Path;
import java.util.Map;

/**
 * Starts a server inside this process. The server's jar provides it and the driver looks it up, so
 * neither depends on the other.
 */
public interface Embedder {
  /**
   * A server that admits only those who know a secret.
   *
   * @param properties what pgjdbc needs to connect to the port on loopback
   */
  record Embedded(int port, Map<String, String> properties, Runnable stop) {}

  Embedded start(Path folder) throws java.sql.SQLException;
}
