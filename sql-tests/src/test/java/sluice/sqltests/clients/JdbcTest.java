package sluice.sqltests.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyOut;
import sluice.sqltests.harness.Sql;

class JdbcTest extends ClientTest {
  @ParameterizedTest
  @ValueSource(strings = {"reWriteBatchedInserts=false", "reWriteBatchedInserts=true"})
  void aBatchIsStoredWholeOrNotAtAll(String mode) throws SQLException {
    sql("CREATE TABLE t (id int PRIMARY KEY, note text)");
    try (Connection other = server.connect(mode);
        PreparedStatement insert = other.prepareStatement("INSERT INTO t VALUES (?, ?)")) {
      addRows(insert, IntStream.range(0, 1001));
      assertEquals(1001, insert.executeBatch().length);
      addRows(insert, IntStream.of(2000, 2001, 7));
      assertEquals(
          "23505", assertThrows(BatchUpdateException.class, insert::executeBatch).getSQLState());
    }
    assertEquals("1001 500500", sql("SELECT count(note), sum(id) FROM t"));
  }

  @Test
  void aLaterStatementOfAStringSeesWhatQueriesMadeOfAnEarlierOne() throws SQLException {
    assertEquals(
        "1; 2",
        sql(
            """
        CREATE STREAM s (a int, ts timestamp, WATERMARK FOR ts AS ts);
        INSERT INTO main SELECT a FROM s;
        INSERT INTO s VALUES (1, '2026-01-01 10:00');
        INSERT INTO s VALUES (2, '2026-01-01 10:01');
        SELECT a FROM main"""));
  }

  @Test
  void aFetchSizeReadsOnlyWhatIsAskedFor() throws SQLException {
    connection.setAutoCommit(false);
    try (Statement select = connection.createStatement()) {
      select.setFetchSize(7);
      ResultSet rows = select.executeQuery("SELECT * FROM generate_series(1, 1000000000000)");
      for (int expected = 1; expected < 5000; expected++) {
        assertTrue(rows.next());
        assertEquals(expected, rows.getLong(1));
      }
    }
    assertEquals("1", sql("SELECT 1"));
  }

  @Test
  void aSubscriptionWithAFetchSizeGivesRowsAsTheyCome() throws SQLException {
    sql("CREATE STREAM s (a int); INSERT INTO s VALUES (0)");
    try (Connection reader = server.connect();
        Statement subscribe = reader.createStatement()) {
      reader.setAutoCommit(false);
      subscribe.setFetchSize(100);
      ResultSet rows = subscribe.executeQuery("SUBSCRIBE s");
      for (int expected = 0; expected < 3; expected++) {
        assertTrue(rows.next());
        assertEquals(expected, rows.getInt(1));
        sql("INSERT INTO s VALUES (" + (expected + 1) + ")");
      }
    }
  }

  @Test
  void cancellingStopsOnlyTheStatementThatIsRunning() throws SQLException {
    sql("CREATE STREAM s (a int); INSERT INTO s VALUES (1)");
    PGConnection postgres = connection.unwrap(PGConnection.class);
    CopyOut feed = postgres.getCopyAPI().copyOut("COPY (SUBSCRIBE s) TO STDOUT");
    assertEquals("1\n", new String(feed.readFromCopy(), UTF_8));
    postgres.cancelQuery();
    assertEquals("57014", assertThrows(SQLException.class, feed::readFromCopy).getSQLState());
    postgres.cancelQuery();
    assertEquals("1", sql("SELECT a FROM s"));
  }

  @Test
  void aQueryTimeoutStopsALongQuery() throws SQLException {
    try (Statement slow = connection.createStatement()) {
      slow.setQueryTimeout(1);
      assertEquals(
          "57014",
          assertThrows(
                  SQLException.class,
                  () -> slow.execute("SELECT count(*) FROM generate_series(1, 1000000000000)"))
              .getSQLState());
    }
  }

  @Test
  void aSavepointRescuesAFailedTransaction() throws SQLException {
    sql("CREATE TABLE t (id int PRIMARY KEY)");
    connection.setAutoCommit(false);
    sql("INSERT INTO t VALUES (1)");
    Savepoint savepoint = connection.setSavepoint();
    assertEquals("23505", Sql.failure(connection, "INSERT INTO t VALUES (2), (1)"));
    connection.rollback(savepoint);
    sql("INSERT INTO t VALUES (3)");
    try (Connection other = server.connect()) {
      assertEquals("", Sql.text(other, "SELECT id FROM t"));
      connection.commit();
      assertEquals("1; 3", Sql.text(other, "SELECT id FROM t ORDER BY id"));
    }
  }

  @Test
  void aPreparedStatementFollowsItsTable() throws SQLException {
    sql("CREATE TABLE t (a int); INSERT INTO t VALUES (1)");
    try (PreparedStatement select = connection.prepareStatement("SELECT * FROM t WHERE a > ?")) {
      select.setInt(1, 0);
      for (int run = 0; run < 8; run++) {
        assertEquals("1", Sql.text(select.executeQuery()));
      }
      sql("DROP TABLE t; CREATE TABLE t (a int); INSERT INTO t VALUES (2)");
      assertEquals("2", Sql.text(select.executeQuery()));
      sql("ALTER TABLE t ADD COLUMN b text DEFAULT 'new'");
      assertEquals("2 new", Sql.text(select.executeQuery()));
    }
  }

  @Test
  void generatedKeysAndNoticesReachTheCaller() throws SQLException {
    sql("CREATE STREAM s (a int, b int GENERATED ALWAYS AS (a * 2) STORED)");
    try (Statement statement = connection.createStatement()) {
      assertEquals(1, statement.executeUpdate("INSERT INTO s (a) VALUES (4)", new String[] {"b"}));
      assertEquals("8", Sql.text(statement.getGeneratedKeys()));
      statement.execute("INSERT INTO main SELECT a FROM s");
      assertTrue(statement.getWarnings().getMessage().contains("main_query"));
    }
  }

  @Test
  void concurrentUpdatesThroughAPoolLoseNothing() throws Exception {
    sql("CREATE TABLE counter (id int PRIMARY KEY, n int); INSERT INTO counter VALUES (1, 0)");
    ExecutorService threads = Executors.newFixedThreadPool(6);
    try (HikariDataSource pool = new HikariDataSource()) {
      pool.setJdbcUrl(server.jdbcUrl());
      pool.setMaximumPoolSize(4);
      pool.setAutoCommit(false);
      Callable<String> increment =
          () -> {
            try (Connection pooled = pool.getConnection()) {
              String value =
                  Sql.text(pooled, "UPDATE counter SET n = n + 1 WHERE id = 1 RETURNING n");
              pooled.commit();
              return value;
            }
          };
      Set<String> seen = new HashSet<>();
      for (Future<String> result : threads.invokeAll(Collections.nCopies(120, increment))) {
        seen.add(result.get());
      }
      assertEquals(120, seen.size());
    } finally {
      threads.shutdownNow();
    }
    assertEquals("120", sql("SELECT n FROM counter"));
  }

  private static void addRows(PreparedStatement insert, IntStream ids) throws SQLException {
    for (int id : ids.toArray()) {
      insert.setInt(1, id);
      insert.setString(2, "note " + id);
      insert.addBatch();
    }
  }
}
