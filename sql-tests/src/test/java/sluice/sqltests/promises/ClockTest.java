package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import sluice.database.DatabaseOptions;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.ManualClock;
import sluice.sqltests.harness.Sql;

/** What depends on the server's clock. */
class ClockTest {
  private final ManualClock clock = new ManualClock("2026-01-01T12:00:00Z");
  private final EmbeddedServer server =
      new EmbeddedServer(DatabaseOptions.defaults().withClock(clock));
  private Connection sluice;

  @BeforeEach
  void connect() throws SQLException {
    sluice = server.connect();
  }

  @AfterEach
  void close() throws SQLException {
    try (server) {
      sluice.close();
    }
  }

  @Test
  void retentionRemovesOldRowsButNoneThatAQueryHasYetToRead() throws SQLException {
    sql(
        "CREATE STREAM s (id int) WITH (retention = '1 hour'); CREATE QUERY q AS INSERT INTO seen SELECT * FROM s; INSERT INTO s VALUES (1)");
    sql("ALTER QUERY q PAUSE; INSERT INTO s VALUES (2)");
    pass(Duration.ofMinutes(40));
    sql("INSERT INTO s VALUES (3)");
    assertEquals("1; 2; 3", sql("SELECT * FROM s"));
    pass(Duration.ofMinutes(40));
    assertEquals("2; 3", sql("SELECT * FROM s"));
    sql("ALTER QUERY q RESUME");
    assertEquals("1; 2; 3", sql("SELECT * FROM seen"));
    pass(Duration.ZERO);
    assertEquals("2 3", sql("SELECT _offset, id FROM s"));
    assertEquals("55000", Sql.failure(sluice, "SUBSCRIBE s WITH (after = 0)"));
  }

  @Test
  void latenessCountsRowsThatWereRemovedBeforeAnybodyAsked() throws SQLException {
    sql("CREATE STREAM s (ts timestamp, WATERMARK FOR ts AS ts) WITH (retention = '1 hour')");
    sql("INSERT INTO s VALUES ('2020-01-01 00:01:00'), ('2020-01-01 00:00:00')");
    pass(Duration.ofHours(2));
    sluice.close();
    server.restart();
    connect();
    assertEquals("", sql("SELECT * FROM s"));
    sql("INSERT INTO s VALUES ('2020-01-01 00:00:10')");
    assertEquals(
        "00:00:00 1 0; 00:01:00 2 2",
        sql("SELECT delay, rows, late FROM sluice.lateness WHERE rows > 0"));
  }

  @Test
  void anIdleWatermarkMovesWithTheClockAndStaysAfterARestart() throws SQLException {
    sql(
        """
        CREATE STREAM s (ts timestamp, WATERMARK FOR ts AS ts) WITH (idle_timeout = '30 seconds');
        INSERT INTO counts SELECT window_end, count(*) FROM TUMBLE(s, ts, INTERVAL '1 minute') GROUP BY window_start, window_end
        ELSE SIDE OUTPUT late INTO late_rows;
        INSERT INTO s VALUES ('2020-01-01 00:00:50')""");
    pass(Duration.ZERO);
    pass(Duration.ofSeconds(20));
    assertEquals("", sql("SELECT * FROM counts"));
    pass(Duration.ofSeconds(20));
    assertEquals("2020-01-01 00:01:00 1", sql("SELECT * FROM counts"));
    sluice.close();
    server.restart();
    connect();
    sql("INSERT INTO s VALUES ('2020-01-01 00:00:55'), ('2020-01-01 00:01:05')");
    assertEquals("2020-01-01 00:00:55 2020-01-01 00:01:30", sql("SELECT * FROM late_rows"));
  }

  @Test
  void anEmptyStreamHoldsAJoinBackOnlyUntilItIsIdle() throws SQLException {
    sql(
        """
        CREATE STREAM orders (id int, ts timestamp, WATERMARK FOR ts AS ts);
        CREATE STREAM payments (id int, ts timestamp, WATERMARK FOR ts AS ts) WITH (idle_timeout = '1 minute');
        INSERT INTO paid SELECT o.id FROM orders o JOIN payments p ON p.id = o.id AND p.ts BETWEEN o.ts AND o.ts + INTERVAL '1 minute'
        ELSE SIDE OUTPUT unmatched OF o INTO unpaid SELECT id;
        INSERT INTO orders VALUES (1, '2026-01-01 12:00')""");
    pass(Duration.ZERO);
    assertEquals("", sql("SELECT * FROM unpaid"));
    pass(Duration.ofMinutes(2));
    assertEquals("1", sql("SELECT * FROM unpaid"));
  }

  @Test
  void maxFutureFollowsTheClockAndCanBeTurnedOff() throws SQLException {
    sql(
        "CREATE STREAM s (ts timestamp, WATERMARK FOR ts AS ts); INSERT INTO s VALUES ('2026-01-02 12:00')");
    assertEquals("22008", Sql.failure(sluice, "INSERT INTO s VALUES ('2026-01-02 12:00:01')"));
    pass(Duration.ofSeconds(1));
    sql(
        "INSERT INTO s VALUES ('2026-01-02 12:00:01'); ALTER STREAM s SET (max_future = 'off'); INSERT INTO s VALUES ('2100-01-01')");
    assertEquals("3", sql("SELECT count(*) FROM s"));
  }

  @Test
  void nowIsTheTimeOfTheCommitEvenForAQueryThatReadsItLater() throws SQLException {
    sql(
        """
        CREATE STREAM s (id int); CREATE QUERY q AS INSERT INTO stamped SELECT id, now() FROM s;
        CREATE MATERIALIZED VIEW latest AS SELECT id, count(*) AS n, now() AS at FROM s GROUP BY id;
        CREATE MATERIALIZED VIEW oldest AS SELECT min(at) FROM latest;
        ALTER QUERY q PAUSE; INSERT INTO s VALUES (1)""");
    pass(Duration.ofHours(1));
    sql("ALTER QUERY q RESUME");
    assertEquals("1 2026-01-01 12:00:00+00", sql("SELECT * FROM stamped"));
    sql("INSERT INTO s VALUES (1)");
    assertEquals("2026-01-01 13:00:00+00", sql("SELECT * FROM oldest"));
  }

  private void pass(Duration span) {
    clock.advance(span);
    server.sweep();
  }

  private String sql(String statements) throws SQLException {
    return Sql.text(sluice, statements);
  }
}
