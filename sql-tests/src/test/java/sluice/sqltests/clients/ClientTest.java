package sluice.sqltests.clients;

import java.sql.Connection;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Sql;

/** Gives each test a fresh server and a connection to it. */
abstract class ClientTest {
  final EmbeddedServer server = new EmbeddedServer();
  Connection connection;

  @BeforeEach
  void connect() throws SQLException {
    connection = server.connect();
  }

  @AfterEach
  void stop() throws SQLException {
    server.close();
    connection.close();
  }

  /** Runs SQL, and gives its rows as {@link Sql#text} does. */
  String sql(String sql) throws SQLException {
    return Sql.text(connection, sql);
  }
}
