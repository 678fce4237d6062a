package sluice.sqltests.access;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static sluice.sqltests.harness.Sql.failure;
import static sluice.sqltests.harness.Sql.run;

import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import sluice.sqltests.harness.Tool;

class GrantsTest extends UsersTest {
  @BeforeEach
  void createTable() throws SQLException {
    run(
        ann,
        "CREATE TABLE t (id int PRIMARY KEY, pin int CHECK (pin > 0), note text); INSERT INTO t VALUES (1, 1234, 'hush')");
  }

  @Test
  void withoutARightNoStatementReachesARelation() throws SQLException {
    run(bob, "CREATE TABLE own (id int)");
    denied(
        bob,
        "SELECT * FROM t",
        "SELECT missing FROM t",
        "SELECT (SELECT 1 FROM t) WHERE false",
        "INSERT INTO t VALUES (2)",
        "UPDATE t SET pin = 1",
        "DELETE FROM t",
        "DELETE FROM own USING t",
        "TRUNCATE t",
        "COPY t TO STDOUT",
        "COPY t FROM STDIN",
        "SUBSCRIBE t",
        "EXPLAIN SELECT * FROM t",
        "SHOW CREATE TABLE t",
        "CREATE VIEW v AS SELECT * FROM t",
        "CREATE TABLE c AS SELECT * FROM t",
        "CREATE MATERIALIZED VIEW m AS SELECT * FROM t",
        "INSERT INTO t SELECT id FROM own",
        "INSERT INTO fresh SELECT id FROM own WHERE id > 0 ELSE SIDE OUTPUT rest INTO t",
        "DROP TABLE t",
        "GRANT ALL ON t TO bob");
    shows("own table null", bob, "SHOW TABLES");
    shows(
        "own",
        bob,
        "SELECT DISTINCT table_name FROM information_schema.columns WHERE table_schema = 'public'");
  }

  @Test
  void eachRightAllowsItsOwnStatementOnly() throws SQLException {
    Map<String, String> statements =
        Map.of(
            "SELECT",
            "SELECT * FROM t",
            "INSERT",
            "INSERT INTO t VALUES (2, 1)",
            "UPDATE",
            "UPDATE t SET note = 'x'",
            "DELETE",
            "DELETE FROM t",
            "TRUNCATE",
            "TRUNCATE t");
    for (String right : new TreeSet<>(statements.keySet())) {
      run(ann, "REVOKE ALL ON t FROM bob; GRANT " + right + " ON TABLE t TO bob");
      run(bob, statements.get(right));
      statements.forEach(
          (other, sql) -> {
            if (!other.equals(right)) {
              denied(bob, sql);
            }
          });
      shows(
          "t",
          bob,
          "SELECT has_table_privilege('t', '"
              + right
              + "') AND NOT has_table_privilege('t', 'trigger')");
    }
    run(ann, "GRANT ALL PRIVILEGES ON t TO PUBLIC");
    denied(
        bob,
        "DROP TABLE t",
        "ALTER TABLE t ADD COLUMN x int",
        "REVOKE ALL ON t FROM PUBLIC",
        "ALTER TABLE t OWNER TO bob");
  }

  @Test
  void aWriteThatReadsItsTargetNeedsSelect() throws SQLException {
    run(ann, "GRANT INSERT, UPDATE, DELETE ON t TO bob");
    denied(
        bob,
        "UPDATE t SET pin = pin + 1",
        "DELETE FROM t WHERE pin = 1234",
        "DELETE FROM t WHERE EXISTS (SELECT 1 WHERE t.pin = 1234)",
        "UPDATE t SET pin = 1 RETURNING note",
        "INSERT INTO t VALUES (1, 1) ON CONFLICT (id) DO UPDATE SET pin = 2",
        "INSERT INTO t SELECT * FROM t",
        "COPY t TO STDOUT",
        "COPY (SELECT * FROM t) TO STDOUT",
        "SUBSCRIBE t",
        "SHOW CREATE TABLE t");
    SQLException refused = assertThrows(SQLException.class, () -> run(bob, "UPDATE t SET pin = 0"));
    assertEquals("23514", refused.getSQLState());
    assertFalse(refused.getMessage().contains("hush"), refused.getMessage());
  }

  @Test
  void noPlanOutlivesARevoke() throws SQLException {
    run(ann, "GRANT SELECT, INSERT ON t TO bob");
    run(bob, "PREPARE p AS SELECT * FROM t; EXECUTE p");
    try (PreparedStatement insert = bob.prepareStatement("INSERT INTO t VALUES (?, 1)")) {
      for (int id = 2; id < 10; id++) {
        insert.setInt(1, id);
        insert.execute();
      }
      bob.setAutoCommit(false);
      shows("9", bob, "SELECT count(*) FROM t");
      run(ann, "REVOKE SELECT, INSERT ON t FROM bob");
      denied(bob, "SELECT count(*) FROM t");
      bob.rollback();
      bob.setAutoCommit(true);
      insert.setInt(1, 10);
      assertEquals("42501", assertThrows(SQLException.class, insert::execute).getSQLState());
    }
    denied(bob, "EXECUTE p");
  }

  @Test
  void aViewIsReadWithItsOwnersRights() throws SQLException {
    run(admin, "CREATE USER cat");
    run(ann, "GRANT SELECT ON t TO bob");
    run(bob, "CREATE VIEW ids AS SELECT id FROM t; GRANT SELECT ON ids TO cat");
    run(admin, "GRANT CREATE ON SCHEMA public TO cat");
    try (Connection cat = as("cat")) {
      shows("1", cat, "SELECT * FROM ids");
      shows("ids bob null", cat, "SELECT viewname, viewowner, definition FROM pg_views");
      denied(
          cat,
          "SELECT * FROM t",
          "EXPLAIN SELECT * FROM ids",
          "SHOW CREATE VIEW ids",
          "CREATE MATERIALIZED VIEW m AS SELECT * FROM ids",
          "CREATE OR REPLACE VIEW ids AS SELECT 1 AS id");
      assertFalse(
          assertThrows(SQLException.class, () -> run(ann, "DROP TABLE t"))
              .getMessage()
              .contains("ids"));
      run(ann, "REVOKE SELECT ON t FROM bob");
      denied(cat, "SELECT * FROM ids");
    }
  }

  @Test
  void aSchemaNeedsUsageAndCreate() throws SQLException {
    run(admin, "CREATE SCHEMA lab AUTHORIZATION ann; REVOKE CREATE ON SCHEMA public FROM bob");
    run(
        ann,
        "CREATE TABLE lab.a (x int); CREATE STREAM lab.b (x int); GRANT SELECT ON ALL TABLES IN SCHEMA lab TO bob");
    denied(
        bob,
        "SELECT * FROM lab.a",
        "CREATE TABLE x (x int)",
        "CREATE TABLE lab.x AS SELECT 1",
        "DROP SCHEMA lab CASCADE",
        "GRANT USAGE ON SCHEMA lab TO bob");
    run(ann, "GRANT USAGE ON SCHEMA lab TO bob");
    shows("0", bob, "SELECT count(*) FROM lab.a, lab.b");
    shows(
        "t f",
        bob,
        "SELECT has_schema_privilege('lab', 'usage'), has_schema_privilege('lab', 'create')");
    denied(bob, "INSERT INTO made SELECT * FROM lab.b");
  }

  @Test
  void someThingsTakeASuperuser() throws SQLException {
    run(ann, "CREATE STREAM s (x int)");
    denied(
        ann,
        "CREATE FUNCTION f AS 'a.B' USING JAR 'a.jar'",
        "DROP FUNCTION f",
        "CREATE STREAM k (x int) WITH (connector = 'kafka')",
        "ALTER STREAM s SET (connector = 'kafka')",
        "CREATE SINK k FROM s",
        "DROP SINK k",
        "CREATE SCHEMA lab",
        "CREATE USER cat",
        "DROP USER bob",
        "ALTER USER bob PASSWORD 'x'",
        "ALTER USER ann SUPERUSER",
        "REASSIGN OWNED BY bob TO ann");
    shows("ann off", ann, "SELECT current_user, current_setting('is_superuser')");
    assertEquals("0A000", failure(ann, "SET ROLE = sluice"));
    run(admin, "ALTER USER bob WITH SUPERUSER");
    shows("1", bob, "SELECT id FROM t");
    run(admin, "ALTER ROLE bob NOSUPERUSER");
    denied(bob, "SELECT id FROM t");
  }

  @Test
  void aUserIsDroppedOnlyWhenNothingDependsOnThem() throws SQLException {
    assertEquals("2BP01", failure(admin, "DROP USER ann"));
    run(admin, "REASSIGN OWNED BY ann TO bob; GRANT SELECT ON t TO PUBLIC");
    assertEquals("2BP01", failure(admin, "DROP USER ann"));
    run(
        admin,
        "REVOKE CREATE ON SCHEMA public FROM ann; DROP USER IF EXISTS ann, nobody; CREATE USER ann");
    denied(ann, "SELECT * FROM t");
    server.restart();
    try (Connection again = as("bob")) {
      shows(
          "bob {bob=arwdDxt/bob,=r/bob}",
          again,
          "SELECT pg_get_userbyid(relowner), relacl FROM pg_class WHERE relname = 't'");
    }
  }

  @Test
  void mistakesGetPostgresCodes() {
    Map.of(
            "CREATE USER ann",
            "42710",
            "CREATE USER pg_x",
            "42939",
            "ALTER USER nobody LOGIN",
            "42704",
            "DROP USER sluice",
            "55006",
            "ALTER USER sluice NOSUPERUSER",
            "42501",
            "GRANT USAGE ON t TO bob",
            "0LP01",
            "GRANT SELECT ON nothing TO bob",
            "42P01",
            "GRANT FLY ON t TO bob",
            "42601",
            "CREATE USER x LOGIN NOLOGIN",
            "42601",
            "GRANT SELECT ON t FROM bob",
            "42601")
        .forEach((sql, state) -> assertEquals(state, failure(admin, sql), sql));
    for (String sql :
        List.of(
            "GRANT ann TO bob",
            "GRANT SELECT (id) ON t TO bob",
            "GRANT SELECT ON t TO bob WITH GRANT OPTION",
            "GRANT CONNECT ON DATABASE sluice TO bob",
            "CREATE USER x CREATEDB",
            "ALTER USER bob RENAME TO x")) {
      assertEquals("0A000", failure(admin, sql), sql);
    }
  }

  @Test
  void psqlListsUsersAndRights() throws SQLException, IOException {
    Tool.require("psql", "psql", "--version");
    run(ann, "GRANT SELECT, UPDATE ON t TO bob");
    run(admin, "CREATE ROLE idle");
    String listed =
        Tool.run("psql", "-XAt", server.url(), "-c", "\\du", "-c", "\\dp t", "-c", "\\dt");
    assertEquals(
        "ann||{}\nbob||{}\nidle|Cannot login|{}\nsluice|Superuser, Bypass RLS|{}\npublic|t|table|ann=arwdDxt/ann\nbob=rw/ann||\npublic|t|table|ann",
        listed);
  }
}
