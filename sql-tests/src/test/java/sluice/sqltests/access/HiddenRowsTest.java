package sluice.sqltests.access;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static sluice.sqltests.harness.Sql.run;

import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a view or the dead letters hide does not show through an error or a count. */
class HiddenRowsTest extends UsersTest {
  /** Each shows only row 1 of {@code docs}, as {@code id} and {@code body}. */
  private static final List<String> VIEWS =
      List.of(
          "SELECT id, body FROM docs JOIN acl USING (dept) WHERE who = current_user",
          "SELECT id, body FROM acl, docs WHERE docs.dept = acl.dept AND who = 'bob'",
          "SELECT id, body FROM docs LEFT JOIN acl ON docs.dept = acl.dept AND who = 'ann' WHERE who IS NULL",
          "SELECT id, body FROM docs WHERE dept IN (SELECT dept FROM acl WHERE who = 'bob')",
          "SELECT id, body FROM docs WHERE lower(dept) = 'open'",
          "SELECT id, body FROM docs, LATERAL (SELECT FROM acl WHERE acl.dept = docs.dept AND who = 'bob') a",
          "SELECT id, body FROM docs, unnest(CASE WHEN dept = 'open' THEN ARRAY[1] END)",
          "SELECT id, body FROM docs GROUP BY id, body HAVING min(dept) = 'open'",
          "SELECT id, body FROM docs ORDER BY id LIMIT 1",
          "SELECT id, body FROM (SELECT *, rank() OVER (ORDER BY id) AS place FROM docs) d WHERE place = 1",
          "SELECT id, body FROM docs EXCEPT SELECT id, body FROM docs WHERE dept = 'hr'",
          "SELECT * FROM v0 UNION ALL SELECT * FROM v1 WHERE id < 0",
          "SELECT id, body::int::text AS body FROM docs JOIN acl USING (dept) WHERE who = 'bob'");

  /** Each gives 1, unless it touches row 2. */
  private static final List<String> READS =
      List.of(
          "SELECT id FROM %s WHERE body::int > 0",
          "SELECT id FROM %s WHERE body > '0'",
          "SELECT id FROM %s WHERE id = 1 OR id = 1 / (id - 2)",
          "SELECT count(*) + 1 FROM %s WHERE body = 'SECRET' AND id::text = (1 / (id - 2))::text",
          "SELECT id FROM %s WHERE CASE WHEN id = 2 THEN 1 / 0 ELSE 1 END = 1",
          "SELECT id FROM %s JOIN own ON body::int = n",
          "SELECT id FROM own JOIN %s ON id = n AND body::int > 0",
          "SELECT id FROM own LEFT JOIN %s ON body::int > 0",
          "SELECT n FROM own WHERE EXISTS (SELECT FROM %s WHERE body::int > 0 AND id = n)",
          "SELECT n FROM own WHERE n IN (SELECT id FROM %s WHERE body::int > 0)",
          "SELECT (SELECT id FROM %s WHERE body::int = n) FROM own",
          "WITH w AS (SELECT id, body::int AS b FROM %s) SELECT id FROM w WHERE b > 0",
          "SELECT id FROM %s WHERE (SELECT body::int) > 0",
          "UPDATE own SET n = id FROM %s WHERE body::int > 0 RETURNING n");

  @Test
  void noConditionRunsOnARowThatAViewHides() throws SQLException {
    run(
        ann,
        """
        CREATE TABLE docs (id int PRIMARY KEY, dept text, body text);
        CREATE TABLE acl (dept text PRIMARY KEY, who text);
        INSERT INTO docs VALUES (1, 'open', '1'), (2, 'hr', 'SECRET');
        INSERT INTO acl VALUES ('open', 'bob'), ('hr', 'ann')""");
    run(bob, "CREATE TABLE own (n int); INSERT INTO own VALUES (1)");
    for (int i = 0; i < VIEWS.size(); i++) {
      String view = "v" + i;
      run(ann, "CREATE VIEW %s AS %s; GRANT SELECT ON %1$s TO bob".formatted(view, VIEWS.get(i)));
      for (String read : READS) {
        shows("1", bob, read.formatted(view));
      }
      run(bob, "CREATE VIEW over_%s AS SELECT id FROM %1$s WHERE body::int > 0".formatted(view));
      shows("1", bob, "SELECT * FROM over_" + view);
    }
  }

  @Test
  void onlyVisibleDeadLettersAreCounted() throws SQLException {
    run(
        ann,
        "CREATE STREAM a (x int); INSERT INTO a2 SELECT 1 / x AS y FROM a; INSERT INTO a VALUES (0), (0)");
    run(
        bob,
        "CREATE STREAM b (x int); INSERT INTO b2 SELECT 1 / x AS y FROM b; INSERT INTO b VALUES (0)");
    run(
        admin,
        "CREATE QUERY alerts AS INSERT INTO alerts SELECT code FROM sluice.dead_letters WHERE input = 'b'; GRANT SELECT ON alerts TO bob; SELECT * FROM alerts");
    String counts =
        "SELECT rows, first_offset, next_offset FROM sluice.streams WHERE name = 'sluice.dead_letters'";
    shows("3 0 3", admin, counts);
    shows("2 null null", ann, counts);
    shows("1 null null", bob, counts);
    shows("b2_query", bob, "SELECT DISTINCT query FROM sluice.ledger");
  }

  @Test
  void aFailedCommitDoesNotQuoteARowThatItsUserMayNotRead() throws SQLException {
    run(
        ann,
        "CREATE TABLE t (secret text, n int); INSERT INTO t VALUES ('hush', 1); GRANT UPDATE ON t TO bob");
    run(bob, "BEGIN; UPDATE t SET n = 0");
    run(ann, "ALTER TABLE t ADD COLUMN bound int DEFAULT 1 CHECK (n >= bound)");
    SQLException failure = assertThrows(SQLException.class, () -> run(bob, "COMMIT"));
    assertEquals("23514", failure.getSQLState());
    assertFalse(failure.getMessage().contains("hush"), failure::getMessage);
  }
}
