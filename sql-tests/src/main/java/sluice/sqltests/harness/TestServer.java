package sluice.sqltests.harness;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;

/** A server on a data folder of its own and a free loopback port. */
public interface TestServer extends AutoCloseable {
  /** The port, which changes at each restart. */
  int port();

  /** Stops the server and starts it again on the same data. */
  void restart();

  /** Stops the server and removes its data. */
  @Override
  void close();

  /** The address in the form that libpq takes. */
  default String url() {
    return "postgresql://sluice@127.0.0.1:" + port() + "/sluice";
  }

  /** The options are pgjdbc's, as in {@code preferQueryMode=simple}. */
  default String jdbcUrl(String... options) {
    return "jdbc:postgresql://127.0.0.1:"
        + port()
        + "/sluice?user=sluice&"
        + String.join("&", options);
  }

  default Connection connect(String... options) throws SQLException {
    return DriverManager.getConnection(jdbcUrl(options));
  }
}
