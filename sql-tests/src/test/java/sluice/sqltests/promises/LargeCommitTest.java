package sluice.sqltests.promises;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import sluice.database.DatabaseOptions;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;

/** Commits that take many steps, go to files, and make more state than there is memory for. */
class LargeCommitTest {
  private static final String STREAM =
      "CREATE STREAM s (id int, k text, ts timestamp, WATERMARK FOR ts AS ts)";

  @Test
  void stateMayExceedTheHeapAndAKillInTheMiddleChangesNothing() throws SQLException {
    int keys = 250_000;
    try (TestServer server = new ChildServer("-Xmx64m")) {
      try (Connection sluice = server.connect()) {
        Sql.run(
            sluice,
            STREAM
                + "; INSERT INTO firsts SELECT id FROM s QUALIFY row_number() OVER (PARTITION BY k) = 1 ELSE SIDE OUTPUT duplicate INTO repeats SELECT id");
        copy(sluice, keys + 1000, id -> id % keys + "x".repeat(300));
      }
      server.restart();
      try (Connection sluice = server.connect()) {
        assertEquals(
            keys + " " + (keys - 1), Sql.text(sluice, "SELECT count(*), max(id) FROM firsts"));
        assertEquals("1000 " + keys, Sql.text(sluice, "SELECT count(*), min(id) FROM repeats"));
        LedgerCheck.assertAddsUp(sluice);
      }
    }
  }

  @Test
  void aJoinOfAStreamWithItselfGivesTheSameRowsInTheSameOrderAtAnyBatchSize() throws SQLException {
    Set<String> outcomes = new HashSet<>();
    for (DatabaseOptions options :
        List.of(
            DatabaseOptions.defaults(),
            DatabaseOptions.defaults().withBatchRows(700).withStateBytes(1))) {
      try (TestServer server = new EmbeddedServer(options);
          Connection sluice = server.connect()) {
        Sql.run(
            sluice,
            STREAM
                + """
            ; INSERT INTO pairs SELECT a.id, b.id AS later FROM s a JOIN s b ON a.k = b.k AND b.ts > a.ts AND b.ts <= a.ts + INTERVAL '10 seconds'
            ELSE SIDE OUTPUT unmatched OF a INTO alone SELECT id""");
        copy(sluice, 40_000, id -> String.valueOf(id % 7));
        Sql.run(sluice, "ALTER STREAM s ADVANCE WATERMARK TO TIMESTAMP '2026-01-01'");
        assertEquals(
            "39993 7 7",
            Sql.text(sluice, "SELECT count(*), min(later - id), max(later - id) FROM pairs"));
        assertEquals("7 39993", Sql.text(sluice, "SELECT count(*), min(id) FROM alone"));
        outcomes.add(
            Sql.text(sluice, "SELECT md5(string_agg(id::text, ',' ORDER BY _offset)) FROM pairs"));
        LedgerCheck.assertAddsUp(sluice);
      }
    }
    assertEquals(1, outcomes.size());
  }

  @Test
  void aQueryCanStartToFollowATableWhileALargeCommitIsBeingWrittenToIt() throws SQLException {
    try (TestServer server = new EmbeddedServer();
        Connection sluice = server.connect()) {
      Sql.run(
          sluice,
          STREAM
              + "; CREATE MATERIALIZED VIEW counts AS SELECT k, count(*) AS n FROM s GROUP BY k");
      copy(sluice, 60_000, id -> String.valueOf(id % 30_000));
      Sql.run(
          sluice,
          "CREATE MATERIALIZED VIEW total AS SELECT count(*) AS keys, sum(n), max(n) FROM counts");
      copy(sluice, 40_000, String::valueOf);
      assertEquals("40000 100000 3", Sql.text(sluice, "SELECT * FROM total"));
    }
  }

  @Test
  void aTransactionReadsItsOwnLargeWritesAndCanTakeThemBack() throws SQLException {
    try (TestServer server = new EmbeddedServer();
        Connection sluice = server.connect()) {
      Sql.run(sluice, STREAM + "; BEGIN");
      copy(sluice, 30_000, id -> "a".repeat(100));
      Sql.run(sluice, "SAVEPOINT half");
      copy(sluice, 30_000, id -> "b".repeat(100));
      assertEquals("60000", Sql.text(sluice, "SELECT count(k) FROM s"));
      Sql.run(sluice, "ROLLBACK TO half; COMMIT");
      assertEquals("30000 a", Sql.text(sluice, "SELECT count(*), max(left(k, 1)) FROM s"));
    }
  }

  /** Loads rows that are a second apart. */
  private static void copy(Connection sluice, int rows, IntFunction<String> key)
      throws SQLException {
    CopyIn copy =
        sluice.unwrap(PGConnection.class).getCopyAPI().copyIn("COPY s FROM STDIN (FORMAT csv)");
    for (int id = 0; id < rows; id++) {
      byte[] line =
          (id + "," + key.apply(id) + "," + Instant.ofEpochSecond(id) + "\n").getBytes(UTF_8);
      copy.writeToCopy(line, 0, line.length);
    }
    copy.endCopy();
  }
}
