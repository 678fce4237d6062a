package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;

/** The fourth promise, with several writers at once and across {@code kill -9}. */
class ConcurrentWritersTest {
  private static final int WRITERS = 4;
  private static final int ROWS_PER_INSERT = 3;

  /** Each insert is one commit of three rows, one for each of three tables. */
  private static final String SCHEMA =
      """
      CREATE STREAM s (id bigint, part int);
      INSERT INTO main SELECT id, 1 / (part - 1) AS q FROM s ELSE SIDE OUTPUT first WHEN part = 0 INTO firsts ELSE SIDE OUTPUT error INTO failed;
      CREATE MATERIALIZED VIEW total AS SELECT count(*) AS n FROM main""";

  private final AtomicLong ids = new AtomicLong();
  private final Set<Long> acknowledged = ConcurrentHashMap.newKeySet();

  @Test
  void aSelectSeesEveryAcknowledgedWriteAndOnlyWholeCommits() throws Exception {
    try (TestServer server = new EmbeddedServer();
        Connection reader = server.connect()) {
      Sql.run(reader, SCHEMA);
      whileWriting(
          server,
          150,
          () -> {
            long known = acknowledged.size();
            List<String> counts =
                Sql.run(
                        reader,
                        "SELECT (SELECT count(*) FROM s) / 3, (SELECT count(*) FROM main), (SELECT count(*) FROM firsts), (SELECT count(*) FROM failed), n FROM total")
                    .rows()
                    .get(0);
            assertEquals(1, Set.copyOf(counts).size(), counts::toString);
            assertTrue(Long.parseLong(counts.get(0)) >= known);
            return acknowledged.size() < WRITERS * 150;
          });
    }
  }

  @Test
  void noAcknowledgedRowIsLostOrDoubledByAKill() throws Exception {
    try (TestServer server = new ChildServer()) {
      try (Connection setUp = server.connect()) {
        Sql.run(setUp, SCHEMA);
      }
      for (int kills = 1; kills <= 3; kills++) {
        int enough = acknowledged.size() + 100 * kills;
        try (Connection watcher = server.connect()) {
          whileWriting(
              server,
              Integer.MAX_VALUE,
              () -> {
                Sql.run(watcher, "SELECT 1");
                boolean more = acknowledged.size() < enough;
                if (!more) {
                  server.restart();
                }
                return more;
              });
        }
      }
      try (Connection sluice = server.connect()) {
        List<Long> stored = ids(sluice, "s WHERE part = 0");
        assertTrue(stored.containsAll(acknowledged));
        assertEquals(
            String.valueOf(stored.size() * ROWS_PER_INSERT),
            Sql.text(sluice, "SELECT count(*) FROM s"));
        for (String table : List.of("main", "firsts", "failed")) {
          assertEquals(stored, ids(sluice, table), table);
        }
        assertEquals(String.valueOf(stored.size()), Sql.text(sluice, "SELECT * FROM total"));
        LedgerCheck.assertAddsUp(sluice);
      }
    }
  }

  /**
   * Repeats an action for as long as it says so, while each writer inserts so many times or until
   * its server dies.
   */
  private void whileWriting(TestServer server, int inserts, Callable<Boolean> action)
      throws Exception {
    ExecutorService writers = Executors.newFixedThreadPool(WRITERS);
    List<Future<?>> results = new ArrayList<>();
    for (int i = 0; i < WRITERS; i++) {
      Connection connection = server.connect();
      results.add(writers.submit(() -> write(connection, inserts)));
    }
    writers.shutdown();
    boolean more = true;
    while (more && !writers.isTerminated()) {
      more = action.call();
    }
    for (Future<?> result : results) {
      result.get();
    }
  }

  private void write(Connection connection, int inserts) {
    try (connection) {
      for (int i = 0; i < inserts; i++) {
        long id = ids.incrementAndGet();
        Sql.run(connection, "INSERT INTO s VALUES (%1$d, 0), (%1$d, 1), (%1$d, 2)".formatted(id));
        acknowledged.add(id);
      }
    } catch (SQLException killed) {
      assertEquals("08006", killed.getSQLState());
    }
  }

  private static List<Long> ids(Connection sluice, String from) throws SQLException {
    return Sql.run(sluice, "SELECT id FROM " + from).rows().stream()
        .map(row -> Long.valueOf(row.get(0)))
        .toList();
  }
}
