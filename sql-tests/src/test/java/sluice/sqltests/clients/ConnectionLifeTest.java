package sluice.sqltests.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.Socket;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyOut;
import sluice.database.DatabaseOptions;
import sluice.server.wire.Limits;
import sluice.server.wire.WireListener;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Sql;

/** Clients that die, dawdle or ask for too much. */
class ConnectionLifeTest extends ClientTest {
  @Test
  void aClientThatDiesInACopyLeavesNoRowsAndNoLocks() throws SQLException {
    sql("CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)");
    Connection dying = server.connect();
    Sql.run(dying, "BEGIN; DELETE FROM t");
    CopyIn copy = dying.unwrap(PGConnection.class).getCopyAPI().copyIn("COPY t FROM STDIN");
    copy.writeToCopy("2\n".getBytes(UTF_8), 0, 2);
    copy.flushCopy();
    dying.abort(Runnable::run);
    assertEquals("11", sql("UPDATE t SET id = id + 10 RETURNING id"));
  }

  @Test
  void aClientThatStopsReadingStallsNobodyAndIsFreedWhenItDies() throws SQLException {
    sql("CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)");
    Connection slow = server.connect();
    Sql.run(slow, "BEGIN; DELETE FROM t");
    CopyOut endless =
        slow.unwrap(PGConnection.class)
            .getCopyAPI()
            .copyOut("COPY (SELECT * FROM generate_series(1, 1000000000000)) TO STDOUT");
    assertEquals("1\n", new String(endless.readFromCopy(), UTF_8));
    assertEquals("1", sql("SELECT id FROM t"));
    slow.abort(Runnable::run);
    assertEquals("1", sql("DELETE FROM t RETURNING id"));
  }

  @Test
  void anIdleTransactionCanBeTimedOut() throws SQLException {
    sql("CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1)");
    try (Connection idle = server.connect()) {
      Sql.run(idle, "BEGIN; DELETE FROM t; SET idle_in_transaction_session_timeout = 20");
      assertEquals("1", sql("DELETE FROM t RETURNING id"));
      assertFalse(idle.isValid(5));
    }
  }

  @Test
  void stoppingTheServerTellsASubscriberWhy() throws SQLException {
    sql("CREATE STREAM s (a int)");
    CopyOut feed =
        connection.unwrap(PGConnection.class).getCopyAPI().copyOut("COPY (SUBSCRIBE s) TO STDOUT");
    server.restart();
    assertThrows(SQLException.class, feed::readFromCopy);
  }

  @Test
  void deepNestingFailsOnlyItsStatement() throws SQLException {
    assertEquals(
        "54001",
        Sql.failure(connection, "SELECT " + "(".repeat(100_000) + "1" + ")".repeat(100_000)));
    assertEquals("1", sql("SELECT 1"));
  }

  @Test
  void cursorsHaveALimit() throws SQLException {
    sql("BEGIN");
    sql(
        IntStream.range(0, 1000)
            .mapToObj(index -> "DECLARE c" + index + " CURSOR FOR SELECT 1")
            .collect(Collectors.joining(";")));
    assertEquals("54000", Sql.failure(connection, "DECLARE one_more CURSOR FOR SELECT 1"));
  }

  @Test
  void connectionsHaveALimit() throws SQLException {
    try (EmbeddedServer small =
            new EmbeddedServer(DatabaseOptions.defaults(), Limits.DEFAULTS.withConnections(1));
        Connection first = small.connect()) {
      assertEquals("53300", assertThrows(SQLException.class, small::connect).getSQLState());
      assertEquals("1", Sql.text(first, "SELECT 1"));
    }
  }

  @Test
  void aClientThatNeverLogsInIsDropped() throws IOException {
    try (EmbeddedServer hasty =
            new EmbeddedServer(
                DatabaseOptions.defaults(), new Limits(1, 1000, Duration.ofMillis(20), null));
        Socket silent = new Socket(WireListener.HOST, hasty.port())) {
      assertTrue(new String(silent.getInputStream().readAllBytes(), UTF_8).contains("timeout"));
    }
  }

  @Test
  void nowIsTheTransactionsStartOnTheInjectedClock() throws SQLException {
    Clock fixed = Clock.fixed(Instant.parse("2030-01-02T03:04:05.678901Z"), ZoneOffset.UTC);
    try (EmbeddedServer frozen = new EmbeddedServer(DatabaseOptions.defaults().withClock(fixed));
        Connection other = frozen.connect()) {
      assertEquals("2030-01-02 03:04:05.678901+00", Sql.text(other, "SELECT now()"));
    }
    assertEquals(sql("BEGIN; SELECT now()"), sql("SELECT now()"));
  }
}
