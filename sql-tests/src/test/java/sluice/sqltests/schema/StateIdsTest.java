package sluice.sqltests.schema;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Dataflow.OperatorState;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Sql;
import sluice.storage.Commit;
import sluice.storage.RecordKind;
import sluice.storage.Store;
import sluice.values.stored.RecordJson;

/**
 * Each operator's state lies under a stored id, and is read only in the layout that it was written
 * in.
 */
class StateIdsTest {
  private static final String QUERY =
      """
      CREATE STREAM s (k text, v int, ts timestamp, WATERMARK FOR ts AS ts);
      CREATE QUERY q WITH (parallelism = 2) AS INSERT INTO r
      SELECT n, count(*) AS keys FROM (SELECT k, count(DISTINCT v) AS n FROM s GROUP BY k) c GROUP BY n;
      INSERT INTO s VALUES ('a', 1, '2025-01-01'), ('b', 1, '2025-01-01')""";

  private static final String MORE = "INSERT INTO s VALUES ('a', 2, '2025-01-01')";

  /** A fingerprint is stored, so a change of these texts would stop every such query. */
  @Test
  void fingerprintsKeepTheirWording() throws SQLException {
    try (EmbeddedServer server = new EmbeddedServer()) {
      run(server, QUERY);
      run(
          server,
          """
          CREATE TABLE t (k text, price numeric(10,2));
          INSERT INTO a SELECT window_end, k, string_agg(k, ',' ORDER BY v DESC, k) AS words
            FROM HOP(s, ts, INTERVAL '1 second', INTERVAL '2 seconds') GROUP BY window_start, window_end, k;
          INSERT INTO b SELECT k, sum(v) AS total FROM SESSION(TABLE s PARTITION BY k, DESCRIPTOR(ts), INTERVAL '1 second')
            GROUP BY window_start, window_end, k;
          INSERT INTO c SELECT k, lag(v) OVER w AS before, max(v) OVER (w ROWS 2 PRECEDING) AS most FROM s WINDOW w AS (PARTITION BY k ORDER BY ts);
          INSERT INTO d SELECT s.k, price FROM s JOIN t FOR SYSTEM_TIME AS OF PROCTIME() ON s.k = t.k
            QUALIFY row_number() OVER (PARTITION BY s.k) = 1;
          CREATE MATERIALIZED VIEW e AS SELECT * FROM t WHERE k IN (SELECT k FROM s) ORDER BY price DESC LIMIT 3""");
      List<String> found = new ArrayList<>();
      rewrite(
          server,
          states -> {
            states.forEach(state -> found.add(state.id() + " " + state.layout()));
            return states;
          });
      assertEquals(
          """
          0 aggregate by (bigint) of (count()), retracting
          1 aggregate by (text) of (count distinct(integer)), in 2 lanes
          0 window aggregate by (text) of (string_agg(text, text, by integer desc nulls first, by 1)), hop 2000000 step 1000000 offset 0
          0 session aggregate by (text) of (sum(integer)), gap 1000000
          0 over rows 2 to 0 by (text) of (max(integer)), holding (text, integer)
          2 lag 1 by (text) of integer
          3 time order rows (text, integer, timestamp without time zone, bigint) order ()
          0 first 1 by (text)
          1 inner join by (text) rows (text, integer, timestamp without time zone, bigint) and rows (text, numeric(10,2)), lookup
          0 top 3 by () rows (text, numeric(10,2)) order (numeric(10,2) desc nulls first), retracting
          1 semi join by (text) rows (text, numeric(10,2)) and rows (text, integer, timestamp without time zone, bigint), left retracting""",
          String.join("\n", found));
    }
  }

  @Test
  void aPlanWithoutIdsFindsItsStateInTheOrderOfConstruction() throws SQLException {
    try (EmbeddedServer server = new EmbeddedServer()) {
      run(server, QUERY + "; TABLE r");
      rewrite(server, states -> List.of());
      run(server, MORE);
      assertEquals("1 1; 2 1", rows(server));
    }
  }

  @Test
  void stateLiesUnderTheStoredId() throws SQLException {
    try (EmbeddedServer server = new EmbeddedServer()) {
      run(server, QUERY + "; TABLE r");
      // Under new ids the inner aggregate starts afresh, and so counts 'a' as a third key.
      rewrite(server, states -> List.of(states.get(0), withId(states.get(1), 40)));
      run(server, MORE);
      assertEquals("1 3", rows(server));
    }
  }

  @Test
  void stateThatDoesNotFitStopsTheQueryAndStaysAsItIs() throws SQLException {
    try (EmbeddedServer server = new EmbeddedServer()) {
      run(server, QUERY + "; TABLE r");
      List<OperatorState> right = new ArrayList<>();
      rewrite(
          server,
          states -> {
            right.addAll(states);
            OperatorState inner = states.get(1);
            return List.of(
                states.get(0),
                new OperatorState(
                    inner.operator(), inner.id(), inner.layout().replace("integer", "text")));
          });
      run(server, MORE);
      assertFails(
          server,
          "query \"q\" does not fit it: it is stored as \"aggregate by (text) of (count distinct(text)), in 2 lanes\","
              + " but would be read as \"aggregate by (text) of (count distinct(integer)), in 2 lanes\"");
      rewrite(server, states -> List.of(right.get(0), withId(right.get(1), 0)));
      assertFails(server, "another operator has its id, 0");
      rewrite(server, states -> right.subList(0, 1));
      assertFails(server, "it is stored as nothing");
      rewrite(server, states -> right);
      assertEquals("1 1; 2 1", rows(server));
    }
  }

  private static void assertFails(EmbeddedServer server, String message) throws SQLException {
    String error = run(server, "SELECT error FROM sluice.queries");
    assertTrue(error.contains(message), error);
  }

  private static OperatorState withId(OperatorState state, int id) {
    return new OperatorState(state.operator(), id, state.layout());
  }

  private static String rows(EmbeddedServer server) throws SQLException {
    return run(server, "SELECT string_agg(n || ' ' || keys, '; ' ORDER BY n) FROM r");
  }

  private static String run(EmbeddedServer server, String sql) throws SQLException {
    try (Connection sluice = server.connect()) {
      String[] statements = sql.split(";\\s+(?=[A-Z])");
      for (int i = 0; i < statements.length - 1; i++) {
        Sql.run(sluice, statements[i]);
      }
      return Sql.text(sluice, statements[statements.length - 1]);
    }
  }

  /** Changes the states of each stored plan while the server is down. */
  private static void rewrite(EmbeddedServer server, UnaryOperator<List<OperatorState>> change) {
    server.restart(
        folder -> {
          try (Store store = new Store(folder);
              Commit commit = store.begin()) {
            new TreeMap<>(store.latest().records(RecordKind.QUERY))
                .forEach(
                    (id, json) -> {
                      QueryDefinition query = RecordJson.read(json, QueryDefinition.class);
                      Dataflow plan = query.plan().with(change.apply(query.plan().states()));
                      commit.put(
                          RecordKind.QUERY,
                          id,
                          RecordJson.write(
                              new QueryDefinition(
                                  id,
                                  query.sql(),
                                  query.options(),
                                  plan,
                                  query.uses(),
                                  query.created(),
                                  query.backfills(),
                                  query.materialized(),
                                  query.paused())));
                    });
            commit.apply();
          }
        });
  }
}
