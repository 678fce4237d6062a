package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;
import sluice.database.DatabaseOptions;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;

/**
 * On commits large enough to be split among cores and to have their versions merged, every table
 * equals batch SQL, and its rows, their order and the ledger are the same however the work is cut.
 */
class SameOutputTest {
  private static final int[] COMMITS = {40_000, 5, 30_000};

  /** A query whose target has its name, and the same rows as a plain query. */
  private record Query(String name, String select, String clauses) {
    Query(String name, String select) {
      this(name, select, "");
    }
  }

  private static final List<Query> QUERIES =
      List.of(
          new Query(
              "totals",
              "SELECT k, count(*) AS n, sum(v) AS total, max(word) AS word, count(DISTINCT v) AS kinds FROM s GROUP BY k"),
          new Query("overall", "SELECT count(*) AS n, min(v) AS least FROM s"),
          new Query("words", "SELECT DISTINCT word FROM s"),
          new Query(
              "nested",
              "SELECT n, count(*) AS keys FROM (SELECT k, count(*) AS n FROM s GROUP BY k) c GROUP BY n"),
          new Query(
              "sizes", "SELECT DISTINCT n FROM (SELECT k, count(*) AS n FROM s GROUP BY k) c"),
          new Query(
              "best",
              "SELECT k, id, row_number() OVER (PARTITION BY k ORDER BY v DESC, id) AS place FROM s QUALIFY place <= 3"),
          new Query(
              "busiest", "SELECT k, count(*) AS n FROM s GROUP BY k ORDER BY n DESC, k LIMIT 5"),
          new Query(
              "judged",
              "SELECT word, count(*) AS n FROM s GROUP BY word",
              "ALSO SIDE OUTPUT round OF RESULT WHEN n % 100 = 0 INTO rounds"),
          new Query(
              "firsts",
              "SELECT id, k FROM s QUALIFY row_number() OVER (PARTITION BY k, word) = 1",
              "ELSE SIDE OUTPUT duplicate INTO repeats"),
          new Query(
              "pairs",
              "SELECT a.id, b.id AS other FROM s a JOIN s b ON a.k = b.k AND a.v = b.v AND a.id < b.id"),
          new Query(
              "crowd",
              "SELECT a.id, b.id AS other FROM s a JOIN s b ON a.word = b.word WHERE a.id % 30000 < 3"),
          new Query(
              "windows",
              "SELECT window_end, k, count(*) AS n FROM HOP(s, ts, INTERVAL '1 hour', INTERVAL '2 hours') GROUP BY window_start, window_end, k"));

  private static final List<Query> WITH_SIDES =
      List.of(
          new Query(
              "named",
              "SELECT s.id, t.name FROM s JOIN t FOR SYSTEM_TIME AS OF PROCTIME() ON s.v = t.v",
              "ELSE SIDE OUTPUT unmatched OF s INTO nameless"),
          new Query(
              "shares",
              "SELECT id, 100 / (k % 50) AS share FROM s QUALIFY row_number() OVER (PARTITION BY 1000 / v, k) = 1",
              "ELSE SIDE OUTPUT error INTO failures"));

  private static final List<String> STREAMS =
      List.of(
          "rounds",
          "firsts",
          "repeats",
          "pairs",
          "crowd",
          "named",
          "nameless",
          "shares",
          "failures");

  @Test
  void parallelismBatchSizeAndRestartsChangeNothing() throws SQLException {
    List<String> alone = run(DatabaseOptions.defaults(), 1);
    assertEquals(alone, run(DatabaseOptions.defaults(), 4));
    assertEquals(
        alone, run(DatabaseOptions.defaults().withBatchRows(700).withStateBytes(1 << 20), 3));
  }

  @Test
  void aQuerySaysWhatIsSplit() throws SQLException {
    try (TestServer server = new EmbeddedServer();
        Connection sluice = server.connect();
        Statement statement = sluice.createStatement()) {
      statement.execute("CREATE STREAM s (k int)");
      String create = "CREATE QUERY q WITH (parallelism = %d) AS INSERT INTO r SELECT k FROM s %s";
      assertTrue(
          Sql.text(sluice, "EXPLAIN " + create.formatted(2, "GROUP BY k"))
              .contains("Split by key into 2 lanes"));
      assertEquals(
          "22023",
          assertThrows(
                  SQLException.class, () -> statement.execute(create.formatted(65, "GROUP BY k")))
              .getSQLState());
      statement.execute(create.formatted(2, ""));
      List<String> notices = new ArrayList<>();
      statement.getWarnings().forEach(notice -> notices.add(notice.getMessage()));
      assertTrue(notices.toString().contains("is not split by key"), notices::toString);
    }
  }

  /** Returns what must be the same in every run. */
  private static List<String> run(DatabaseOptions options, int parallelism) throws SQLException {
    try (TestServer server = new EmbeddedServer(options)) {
      try (Connection sluice = server.connect()) {
        Sql.run(
            sluice,
            "CREATE STREAM s (id int, k int, v int, word text, ts timestamp, WATERMARK FOR ts AS ts)");
        Sql.run(
            sluice,
            "CREATE TABLE t AS SELECT v % 40 AS v, 'name ' || v AS name FROM generate_series(1, 60) v");
        for (Query query : Stream.concat(QUERIES.stream(), WITH_SIDES.stream()).toList()) {
          Sql.run(
              sluice,
              "CREATE QUERY %s_query WITH (parallelism = %d) AS INSERT INTO %s %s %s"
                  .formatted(query.name, parallelism, query.name, query.select, query.clauses));
        }
      }
      Random random = new Random(1);
      int id = 0;
      for (int rows : COMMITS) {
        try (Connection sluice = server.connect()) {
          copy(sluice, random, id, id += rows);
        }
        server.restart();
      }
      try (Connection sluice = server.connect()) {
        Sql.run(sluice, "ALTER STREAM s ADVANCE WATERMARK TO TIMESTAMP '2026-01-01'");
        return check(sluice);
      }
    }
  }

  private static List<String> check(Connection sluice) throws SQLException {
    for (Query query : QUERIES) {
      assertEquals(
          digest(sluice, "(" + query.select + ")", "to_jsonb(r)::text"),
          digest(sluice, query.name, "to_jsonb(r)::text"),
          query.name);
    }
    assertEquals(
        "0",
        Sql.text(
            sluice,
            "SELECT count(*) FROM (SELECT window_end < lag(window_end) OVER (ORDER BY _offset) AS back FROM windows) w WHERE back"));
    assertEquals(
        Sql.text(sluice, "SELECT count(*) FROM s JOIN t USING (v)"),
        Sql.text(sluice, "SELECT count(*) FROM named"));
    // Of 70,005 rows, 3 * 16,384 lie in a turn that one commit fills. The empty result counts too.
    assertEquals(
        String.valueOf(70_005 - 3 * 16_384 + 3 + 1),
        Sql.text(
            sluice,
            "SELECT rows FROM sluice.ledger WHERE query = 'overall_query' AND input = 'result' AND outcome = 'kept'"));
    LedgerCheck.assertAddsUp(sluice);
    List<String> outcome = new ArrayList<>();
    for (String stream : STREAMS) {
      outcome.add(stream + " " + digest(sluice, stream, "_offset"));
    }
    outcome.add(Sql.text(sluice, "SELECT * FROM sluice.ledger ORDER BY 1, 2, 3, 4"));
    return outcome;
  }

  private static String digest(Connection sluice, String relation, String order)
      throws SQLException {
    String digest =
        Sql.text(
            sluice,
            "SELECT count(*), md5(string_agg(to_jsonb(r)::text, ',' ORDER BY %s)) FROM %s r"
                .formatted(order, relation));
    assertFalse(digest.startsWith("0 "), relation + " is empty");
    return digest;
  }

  private static void copy(Connection sluice, Random random, int from, int to) throws SQLException {
    StringBuilder lines = new StringBuilder();
    for (int id = from; id < to; id++) {
      lines.append(
          "%d,%s,%d,w%d,%s\n"
              .formatted(
                  id,
                  random.nextInt(500) == 0 ? "" : random.nextInt(3000),
                  random.nextInt(50),
                  random.nextInt(20),
                  LocalDateTime.of(2025, 1, 1, 0, 0).plusSeconds(id)));
    }
    try {
      sluice
          .unwrap(PGConnection.class)
          .getCopyAPI()
          .copyIn("COPY s FROM STDIN (FORMAT csv)", new StringReader(lines.toString()));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
