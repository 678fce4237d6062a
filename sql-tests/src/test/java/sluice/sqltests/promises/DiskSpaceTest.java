package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.FaultyDisk;
import sluice.sqltests.harness.Sql;

/** Sizes are reported and can be bounded, and a server whose disk is full can make room on it. */
class DiskSpaceTest {
  private static final long MEGABYTE = 1 << 20;

  /** Rows of 320 bytes that hardly compress. */
  private static final String ROWS =
      " SELECT n, (SELECT string_agg(md5(n || '.' || i), '') FROM generate_series(1, 10) i) FROM generate_series(%d, %d) n";

  @Test
  void maxBytesRemovesTheOldestRowsOnceTheyAreRead() throws SQLException {
    try (EmbeddedServer server = new EmbeddedServer();
        Connection sluice = server.connect()) {
      Sql.run(
          sluice,
          """
          CREATE STREAM s (n int, t text) WITH (max_bytes = '100 kB');
          CREATE QUERY q AS INSERT INTO total SELECT count(*) AS n FROM s; ALTER QUERY q PAUSE""");
      for (int first = 1; first < 1000; first += 100) {
        Sql.run(sluice, "INSERT INTO s" + ROWS.formatted(first, first + 99));
      }
      server.sweep();
      String kept = "SELECT min(n), max(n), pg_relation_size('s') / 32000 FROM s";
      assertEquals("1 1000 10", Sql.text(sluice, kept));
      assertEquals("1000", Sql.text(sluice, "ALTER QUERY q RESUME; SELECT * FROM total"));
      server.sweep();
      assertEquals("701 1000 3", Sql.text(sluice, kept));
      Sql.run(sluice, "ALTER STREAM s SET (max_bytes = 40000)");
      server.sweep();
      assertEquals("901 1000 1", Sql.text(sluice, kept));
      for (String wrong : List.of("0", "-1", "10 lb", "1e99", "99999999 PB")) {
        assertEquals(
            "22023", Sql.failure(sluice, "ALTER STREAM s SET (max_bytes = '" + wrong + "')"));
      }
    }
  }

  @Test
  void sizesAreShownToThoseWhoMayRead() throws SQLException {
    try (EmbeddedServer server = new EmbeddedServer();
        Connection sluice = server.connect()) {
      Sql.run(
          sluice,
          "CREATE TABLE t (n int PRIMARY KEY, t text); CREATE USER ann; CREATE TABLE small AS SELECT 1 AS n");
      Sql.run(sluice, "GRANT INSERT ON t TO ann; INSERT INTO t" + ROWS.formatted(1, 21_000));
      Sql.run(sluice, "CREATE MATERIALIZED VIEW v AS SELECT count(DISTINCT t) FROM t; TABLE v");
      server.sweep();
      assertEquals(
          "t t t t",
          Sql.text(
              sluice,
              """
              SELECT pg_table_size('t') BETWEEN 6e6 AND 8e6, pg_table_size('small') BETWEEN 1 AND 1000,
                pg_total_relation_size('v') - pg_table_size('v') > 5e6, pg_database_size('sluice') > 11e6"""));
      try (Connection ann = server.connect("user=ann")) {
        assertEquals(
            "null null 0",
            Sql.text(
                ann,
                "SELECT pg_table_size('t'), pg_table_size('sluice.dead_letters'), pg_database_size('sluice')"));
      }
    }
  }

  @Test
  @Tag("slow")
  @Timeout(120)
  void aServerStartsOnAFullDiskAndDropsATableThere() throws Exception {
    FaultyDisk disk = new FaultyDisk();
    disk.setCapacity(60 * MEGABYTE);
    try (ChildServer server = disk.startServer()) {
      int rows = 0;
      try (Connection sluice = server.connect()) {
        Sql.run(sluice, "CREATE STREAM big (n int, t text); CREATE TABLE kept AS SELECT 1 AS n");
        try {
          for (; ; rows += 2000) {
            Sql.run(
                sluice,
                "INSERT INTO big SELECT n, repeat(md5(n::text), 10) FROM generate_series(1, 2000) n");
          }
        } catch (SQLException full) {
          assertEquals("53100", full.getSQLState());
        }
      }
      // With no room at all, not even the reserve's, it still serves what it has.
      server.kill();
      disk.setCapacity(1);
      server.start();
      try (Connection sluice = server.connect()) {
        assertEquals(String.valueOf(rows), Sql.text(sluice, "SELECT count(t) FROM big"));
        assertEquals("53100", Sql.failure(sluice, "DROP STREAM big"));
        disk.setCapacity(60 * MEGABYTE);
        retryWhileFull(sluice, "DROP STREAM big");
        retryWhileFull(sluice, "INSERT INTO kept VALUES (2)");
      }
      server.restart();
      try (Connection sluice = server.connect()) {
        assertEquals("3", Sql.text(sluice, "SELECT sum(n) FROM kept"));
      }
    }
  }

  @Test
  @Tag("slow")
  @Timeout(120)
  void theReserveIsKeptForWhatFreesRoom() throws Exception {
    FaultyDisk disk = new FaultyDisk();
    disk.setCapacity(100 * MEGABYTE);
    try (ChildServer server = disk.startServer();
        Connection sluice = server.connect()) {
      Sql.run(sluice, "CREATE TABLE big (n int, t text); CREATE TABLE kept (n int)");
      Sql.run(sluice, "INSERT INTO big" + ROWS.formatted(1, 40_000));
      while (!disk.files("payloads").isEmpty() || disk.reserved() < 16 * MEGABYTE) {
        Sql.run(sluice, "SELECT count(*) FROM big");
      }
      // Something else takes all the room that is left, and more.
      disk.setCapacity(disk.used() - MEGABYTE);
      assertEquals("53100", Sql.failure(sluice, "INSERT INTO kept VALUES (1)"));
      retryWhileFull(sluice, "CREATE TABLE probe (n int)");
      assertEquals("53100", Sql.failure(sluice, "INSERT INTO kept VALUES (1)"));
      Sql.run(sluice, "DROP TABLE big");
      retryWhileFull(sluice, "INSERT INTO kept VALUES (2)");
      assertEquals("2", Sql.text(sluice, "SELECT * FROM kept"));
    }
  }

  private static void retryWhileFull(Connection sluice, String sql) throws SQLException {
    while (true) {
      try {
        Sql.run(sluice, sql);
        return;
      } catch (SQLException refused) {
        if (!"53100".equals(refused.getSQLState())) {
          throw refused;
        }
      }
    }
  }
}
