package sluice.sqltests.access;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.postgresql.PGConnection;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Sql;

/** Gives each test a fresh server without passwords, on which ann and bob may create things. */
abstract class UsersTest {
  final EmbeddedServer server = new EmbeddedServer();
  Connection admin;
  Connection ann;
  Connection bob;

  @BeforeEach
  void createUsers() throws SQLException {
    admin = server.connect();
    Sql.run(admin, "CREATE USER ann; CREATE USER bob; GRANT CREATE ON SCHEMA public TO ann, bob");
    ann = as("ann");
    bob = as("bob");
  }

  @AfterEach
  void stop() throws SQLException {
    server.close();
    for (Connection connection : List.of(admin, ann, bob)) {
      connection.close();
    }
  }

  Connection as(String user) throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://127.0.0.1:" + server.port() + "/sluice", user, null);
  }

  static void denied(Connection connection, String... statements) {
    for (String sql : statements) {
      assertEquals("42501", Sql.failure(connection, sql), sql);
    }
  }

  static void shows(String expected, Connection connection, String sql) throws SQLException {
    assertEquals(expected, Sql.text(connection, sql), sql);
  }

  static long copy(Connection connection, String sql, String data)
      throws SQLException, IOException {
    return connection.unwrap(PGConnection.class).getCopyAPI().copyIn(sql, new StringReader(data));
  }
}
