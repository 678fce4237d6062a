package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sluice.database.DatabaseOptions;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;

/**
 * Groups, ties and keys that are too large for one stored value give what batch SQL gives, and the
 * same ledger however the work is cut.
 */
@Tag("slow")
class LargeGroupsTest {
  private static final String COUNTS =
      """
      count(DISTINCT v) AS vs, count(DISTINCT word) AS words, sum(DISTINCT amount) + 0.000 AS total, avg(DISTINCT v) AS mean,
      sum(DISTINCT v / 4.0::float8) AS quarters, min(word) AS least, max(v) AS most""";

  private static final String PICKS =
      """
      percentile_disc(0.9) WITHIN GROUP (ORDER BY v) AS p90, percentile_cont(ARRAY[0, 0.25, 1]) WITHIN GROUP (ORDER BY v) AS some,
      mode() WITHIN GROUP (ORDER BY word DESC) AS usual, percentile_disc(0.5) WITHIN GROUP (ORDER BY word DESC) AS middle""";

  private static final String LISTS =
      """
      md5(string_agg(word, ',' ORDER BY id)) AS listed, md5(array_agg(DISTINCT v)::text) AS kinds,
      percentile_disc(k / 4.0) WITHIN GROUP (ORDER BY id) AS by_key""";

  private static final String ALL = COUNTS + ", " + PICKS + ", " + LISTS;
  private static final String BY_WINDOW = " GROUP BY window_start, window_end, k";
  private static final String HOP = "HOP(s, ts, INTERVAL '1 hour', INTERVAL '3 hours')";
  private static final String TUMBLE = "TUMBLE(s, ts, INTERVAL '4 hours')";
  private static final String SESSION =
      "SESSION(TABLE s PARTITION BY k, DESCRIPTOR(ts), INTERVAL '20 minutes')";

  private static final String SOON =
      "SELECT FROM s b WHERE b.k = a.k AND b.id % 900 < 150 AND b.ts BETWEEN a.ts AND a.ts + INTERVAL '3 minutes'";

  /** A query whose target has its name. If it is bounded, no state is left at the end. */
  private record Query(String name, String option, boolean bounded, String select) {}

  private static final List<Query> QUERIES =
      List.of(
          new Query(
              "growing", "", false, "SELECT k, " + COUNTS + ", " + PICKS + " FROM s GROUP BY k"),
          new Query(
              "listing",
              "",
              false,
              "SELECT k, " + LISTS + ", md5(array_agg(id)::text) AS ids FROM s GROUP BY k"),
          new Query(
              "changing", "", true, "SELECT k, " + COUNTS + ", " + PICKS + " FROM t GROUP BY k"),
          new Query("relisting", "", true, "SELECT k, " + LISTS + " FROM t GROUP BY k"),
          new Query(
              "high",
              "",
              true,
              "SELECT k FROM t GROUP BY k HAVING percentile_cont(0.5) WITHIN GROUP (ORDER BY v) > 1400"),
          new Query(
              "tumbling", "", true, "SELECT window_end, k, " + ALL + " FROM " + TUMBLE + BY_WINDOW),
          new Query(
              "hopping", "", true, "SELECT window_end, k, " + ALL + " FROM " + HOP + BY_WINDOW),
          new Query(
              "previews",
              ", emit = 'updates'",
              true,
              "SELECT window_start, window_end, k, " + ALL + " FROM " + TUMBLE + BY_WINDOW),
          new Query(
              "sessions",
              "",
              true,
              "SELECT window_end, k, " + ALL + " FROM " + SESSION + BY_WINDOW),
          new Query(
              "visits",
              ", emit = 'updates'",
              true,
              "SELECT window_start, window_end, k, "
                  + COUNTS
                  + ", "
                  + PICKS
                  + " FROM "
                  + SESSION
                  + BY_WINDOW),
          new Query(
              "sliding",
              "",
              true,
              "SELECT id, min(word) OVER (PARTITION BY k ORDER BY ts RANGE INTERVAL '1 hour' PRECEDING) AS least FROM s"),
          new Query(
              "tied", "", true, "SELECT k FROM (SELECT id, k FROM t ORDER BY k DESC LIMIT 3) best"),
          new Query(
              "answered",
              "",
              true,
              "SELECT id FROM s a WHERE id % 2 = 0 AND EXISTS (" + SOON + ")"),
          new Query("ignored", "", true, "SELECT id FROM s a WHERE NOT EXISTS (" + SOON + ")"),
          new Query("among", "", false, "SELECT id FROM t WHERE k IN (SELECT k FROM u)"),
          new Query(
              "absent",
              "",
              false,
              "SELECT id FROM s WHERE NOT EXISTS (SELECT FROM t WHERE t.k = s.k)"),
          new Query("others", "", false, "SELECT id FROM t WHERE v NOT IN (SELECT v + 0 FROM u)"),
          new Query(
              "strangers",
              "",
              false,
              "SELECT id FROM t WHERE v NOT IN (SELECT v FROM u WHERE u.k = t.k)"));

  private static final String ROWS =
      """
      SELECT id, CASE WHEN id %% 10 < 8 THEN 0 ELSE id %% 3 END, nullif(mix %% 3000, 7), 'word ' || mix %% 1700,
        round(mix %% 900, id %% 3), TIMESTAMP '2025-01-01' + (id + id / 4500 * 1500 + id %% 7 * 300) * INTERVAL '2 seconds'
      FROM generate_series(%d, %d) id, LATERAL (SELECT id * 7919 %% 100003 AS mix) m""";

  private static final List<String> CHANGES =
      List.of(
          "INSERT INTO s " + ROWS.formatted(1, 4000),
          "INSERT INTO t " + ROWS.formatted(1, 2500),
          "INSERT INTO u SELECT v % 2, v FROM generate_series(1, 2000, 3) v",
          "INSERT INTO s " + ROWS.formatted(4001, 4002),
          "DELETE FROM t WHERE v < 900 OR id % 5 = 1; INSERT INTO u VALUES (1, NULL)",
          "UPDATE t SET v = v / 2, word = upper(word) WHERE id % 4 = 0; UPDATE u SET k = 2 - k, v = v + 1",
          "INSERT INTO s "
              + ROWS.formatted(4003, 9000)
              + "; DELETE FROM u WHERE v IS NULL OR k = 2",
          "DELETE FROM t WHERE k = 0; DELETE FROM u; INSERT INTO t " + ROWS.formatted(3001, 4000));

  @Test
  void batchSizeLanesAndRestartsChangeNothing() throws SQLException {
    assertEquals(
        run(DatabaseOptions.defaults(), false),
        run(DatabaseOptions.defaults().withBatchRows(500).withStateBytes(1), true));
  }

  @Test
  void aLargeListMakesOneVersionForEachCommit() throws SQLException {
    try (TestServer server =
            new EmbeddedServer(DatabaseOptions.defaults().withBatchRows(100).withStateBytes(1));
        Connection sluice = server.connect()) {
      String versions =
          "SELECT rows FROM sluice.ledger WHERE input = 'result' AND outcome = 'kept'";
      Sql.run(
          sluice,
          "CREATE STREAM s (n int); CREATE MATERIALIZED VIEW v AS SELECT array_agg(n) AS ns FROM s");
      Sql.run(sluice, "INSERT INTO s SELECT generate_series(1, 1000)");
      long before = Long.parseLong(Sql.text(sluice, versions));
      Sql.run(sluice, "INSERT INTO s SELECT generate_series(1001, 3000)");
      Sql.run(sluice, "INSERT INTO s VALUES (3001)");
      assertEquals(String.valueOf(before + 2), Sql.text(sluice, versions));
      assertEquals(
          "t", Sql.text(sluice, "SELECT ns = ARRAY(SELECT generate_series(1, 3001)) FROM v"));
    }
  }

  @Test
  void aGroupNeedNotFitInTheHeap() throws SQLException {
    String calls =
        "count(DISTINCT t) AS n, left(percentile_disc(0.5) WITHIN GROUP (ORDER BY t), 5) AS middle";
    try (TestServer server = ChildServer.withSmallHeap();
        Connection sluice = server.connect()) {
      Sql.run(sluice, "CREATE STREAM s (t text, ts timestamp, WATERMARK FOR ts AS ts)");
      Sql.run(
          sluice,
          "INSERT INTO v SELECT "
              + calls
              + " FROM "
              + HOP.replace("3 hours", "2 hours")
              + " GROUP BY window_start, window_end");
      // 300 MB of values, in two slices of one window.
      Sql.run(
          sluice,
          """
          INSERT INTO s SELECT rpad(to_char(n * 7919::bigint % 100000, 'FM00000'), 3000, 'x'), TIMESTAMP '2025-01-01' + n * INTERVAL '72 ms'
          FROM generate_series(0, 99999) n;
          ALTER STREAM s ADVANCE WATERMARK TO TIMESTAMP '2026-01-01'""");
      assertEquals("100000 49999", Sql.text(sluice, "SELECT * FROM v ORDER BY n DESC LIMIT 1"));
    }
  }

  /** Returns the ledger. */
  private static String run(DatabaseOptions options, boolean cuts) throws SQLException {
    try (TestServer server = new EmbeddedServer(options)) {
      try (Connection sluice = server.connect()) {
        String columns = "k int, v int, word text, amount numeric, ts timestamp";
        Sql.run(
            sluice,
            "CREATE STREAM s (id int, "
                + columns
                + ", WATERMARK FOR ts AS ts - INTERVAL '2 hours')");
        Sql.run(
            sluice,
            "CREATE TABLE t (id int PRIMARY KEY, " + columns + "); CREATE TABLE u (k int, v int)");
        for (Query query : QUERIES) {
          Sql.run(
              sluice,
              "CREATE QUERY %s_query WITH (parallelism = %d%s) AS INSERT INTO %s %s"
                  .formatted(query.name, cuts ? 2 : 1, query.option, query.name, query.select));
        }
      }
      for (String change : CHANGES) {
        try (Connection sluice = server.connect()) {
          Sql.run(sluice, change);
          compare(sluice, query -> !query.select.matches("(?s).*\\bts\\b.*"), change);
        }
        if (cuts) {
          server.restart();
        }
      }
      try (Connection sluice = server.connect()) {
        Sql.run(
            sluice, "DELETE FROM t; ALTER STREAM s ADVANCE WATERMARK TO TIMESTAMP '2026-01-01'");
        compare(sluice, query -> true, "at the end");
        LedgerCheck.assertAddsUp(sluice);
        for (Query query : QUERIES) {
          String holds =
              "SELECT state_bytes FROM sluice.queries WHERE name = '" + query.name + "_query'";
          assertTrue(
              !query.bounded || Sql.text(sluice, holds).equals("0"),
              query.name + " has state left");
        }
        return Sql.text(sluice, "SELECT * FROM sluice.ledger ORDER BY 1, 2, 3, 4");
      }
    }
  }

  private static void compare(Connection sluice, Predicate<Query> which, String when)
      throws SQLException {
    String digest =
        "SELECT count(*), md5(string_agg(to_jsonb(r)::text, ',' ORDER BY to_jsonb(r)::text)) FROM %s r";
    for (Query query : QUERIES.stream().filter(which).toList()) {
      assertEquals(
          Sql.text(sluice, digest.formatted("(" + query.select + ")")),
          Sql.text(sluice, digest.formatted(query.name)),
          query.name + ", " + when);
    }
  }
}
