package sluice.sqltests.access;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static sluice.sqltests.harness.Sql.run;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import sluice.sqltests.harness.Sql;

class StreamRightsTest extends UsersTest {
  @BeforeEach
  void createStream() throws SQLException {
    run(ann, "CREATE STREAM s (x int) ELSE SIDE OUTPUT malformed INTO bad");
  }

  @Test
  void aQueryPausesWhenItsOwnerLosesARightAndMissesNoRow() throws SQLException {
    run(ann, "GRANT SELECT ON s TO bob");
    run(bob, "CREATE QUERY q AS INSERT INTO copied SELECT x FROM s");
    run(ann, "INSERT INTO s VALUES (1)");
    denied(ann, "ALTER QUERY q PAUSE", "DROP QUERY q");
    run(ann, "REVOKE SELECT ON s FROM bob; INSERT INTO s VALUES (2)");
    server.restart();
    try (Connection owner = as("bob");
        Connection source = as("ann")) {
      shows("q paused 0", owner, "SELECT name, status, lag FROM sluice.queries");
      shows("1", owner, "SELECT * FROM copied");
      denied(owner, "ALTER QUERY q RESUME");
      run(source, "GRANT SELECT ON s TO bob");
      run(owner, "ALTER QUERY q RESUME");
      shows("1; 2", owner, "SELECT * FROM copied");
    }
  }

  @Test
  void aQueryNeedsItsTargetsToo() throws SQLException {
    run(bob, "CREATE STREAM theirs (x int); GRANT SELECT ON theirs TO ann");
    denied(
        ann,
        "INSERT INTO theirs SELECT x FROM s",
        "INSERT INTO mine SELECT x FROM s WHERE x > 0 ELSE SIDE OUTPUT rest INTO theirs");
    run(bob, "GRANT INSERT ON theirs TO ann");
    run(ann, "CREATE QUERY q AS INSERT INTO theirs SELECT x FROM s");
    run(admin, "ALTER STREAM theirs OWNER TO sluice");
    shows("running", ann, "SELECT status FROM sluice.queries");
    run(admin, "ALTER QUERY q OWNER TO bob");
    shows("paused", admin, "SELECT status FROM sluice.queries");
  }

  @Test
  void systemTablesShowOnlyWhatTheUserMaySelect() throws SQLException {
    run(
        ann,
        "CREATE QUERY q AS INSERT INTO inverses SELECT 1 / x AS y FROM s; INSERT INTO s VALUES (0), (1)");
    List<String> tables =
        List.of(
            "dead_letters",
            "ledger",
            "queries",
            "query_inputs",
            "outputs",
            "flows",
            "streams WHERE name = 's'");
    run(ann, "GRANT SELECT ON inverses TO bob; GRANT INSERT ON s TO bob");
    for (String table : tables) {
      shows("t", ann, "SELECT count(*) > 0 FROM sluice." + table);
      shows("0", bob, "SELECT count(*) FROM sluice." + table);
    }
    shows("", bob, "SHOW QUERIES");
    assertEquals("42704", Sql.failure(bob, "SHOW CREATE QUERY q"));
    denied(
        bob,
        "SUBSCRIBE sluice.dead_letters",
        "INSERT INTO letters SELECT * FROM sluice.dead_letters");
    run(ann, "GRANT SELECT ON s TO bob");
    for (String table : tables) {
      shows("t", bob, "SELECT count(*) > 0 FROM sluice." + table);
    }
    assertFalse(Sql.text(bob, "SHOW CREATE STREAM s").contains("bad"));
  }

  @Test
  void deadLettersDoNotPassToAQueryOfTheSameName() throws SQLException {
    run(
        ann,
        "CREATE QUERY q AS INSERT INTO inverses SELECT 1 / x AS y FROM s; INSERT INTO s VALUES (0); DROP QUERY q");
    run(
        bob,
        "CREATE STREAM b (z int); CREATE QUERY q AS INSERT INTO c SELECT 1 / z AS y FROM b; INSERT INTO b VALUES (0)");
    shows("b", bob, "SELECT input FROM sluice.dead_letters");
    shows("s", ann, "SELECT input FROM sluice.dead_letters");
    shows("2", admin, "SELECT count(*) FROM sluice.dead_letters");
  }

  @Test
  void malformedRecordsGoOnlyWhereTheUserMayInsert() throws SQLException, IOException {
    run(ann, "GRANT INSERT ON s TO bob; GRANT SELECT ON bad TO bob");
    assertEquals(
        "22P02",
        assertThrows(SQLException.class, () -> copy(bob, "COPY s FROM STDIN", "1\nx\n"))
            .getSQLState());
    denied(
        bob,
        "COPY s FROM STDIN ELSE SIDE OUTPUT malformed INTO bad",
        "CREATE STREAM b (x int) ELSE SIDE OUTPUT malformed INTO bad");
    shows("0", ann, "SELECT count(*) FROM bad");
    run(ann, "GRANT INSERT ON bad TO bob");
    assertEquals(1, copy(bob, "COPY s FROM STDIN", "1\nx\n"));
    shows("x", ann, "SELECT _raw FROM bad");
  }

  @Test
  void aSubscriptionEndsWithItsRight() throws SQLException {
    run(ann, "GRANT SELECT ON s TO bob; INSERT INTO s VALUES (1)");
    bob.setAutoCommit(false);
    shows("1", bob, "DECLARE c CURSOR FOR SUBSCRIBE s; FETCH 1 FROM c");
    run(ann, "REVOKE SELECT ON s FROM bob; INSERT INTO s VALUES (2)");
    denied(bob, "FETCH 1 FROM c");
  }
}
