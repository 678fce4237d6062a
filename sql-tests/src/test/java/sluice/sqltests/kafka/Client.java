package sluice.sqltests.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;

/**
 * A connection that follows its server across restarts, and can wait for what arrives by itself.
 */
public final class Client implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(Integer.getInteger("patience", 120));
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(20);

  private final TestServer server;
  private Connection connection;

  /** Closing the client closes the server. */
  public Client(TestServer server) throws SQLException {
    this.server = server;
    connection = server.connect();
  }

  public String text(String sql, Object... parts) throws SQLException {
    return Sql.text(connection, sql.formatted(parts));
  }

  public void run(String sql, Object... parts) throws SQLException {
    text(sql, parts);
  }

  public String failure(String sql, Object... parts) {
    return Sql.failure(connection, sql.formatted(parts));
  }

  /** The first notice or warning of a statement. */
  public String warning(String sql, Object... parts) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql.formatted(parts));
      return String.valueOf(statement.getWarnings());
    }
  }

  public void await(String expected, String sql, Object... parts) throws Exception {
    await(expected, () -> text(sql, parts));
  }

  /** Asks until the answer is the expected one. Only a test that fails waits long. */
  public static void await(String expected, Callable<String> question) throws Exception {
    long start = System.nanoTime();
    String answer = question.call();
    while (!answer.equals(expected) && System.nanoTime() - start < PATIENCE.toNanos()) {
      // A long wait leaves the processor to what it waits for.
      LockSupport.parkNanos(BETWEEN_LOOKS.toNanos() + (System.nanoTime() - start) / 20);
      answer = question.call();
    }
    assertEquals(expected, answer);
  }

  void awaitSinks() throws Exception {
    await("0", "SELECT count(*) FROM sluice.sinks WHERE lag > 0");
  }

  public void restart() throws SQLException {
    reconnectAfter(server::restart);
  }

  void reconnectAfter(Runnable restart) throws SQLException {
    connection.close();
    restart.run();
    connection = server.connect();
  }

  @Override
  public void close() throws SQLException {
    try (server) {
      connection.close();
    }
  }
}
