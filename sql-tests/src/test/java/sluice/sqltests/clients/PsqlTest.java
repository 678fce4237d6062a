package sluice.sqltests.clients;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.sqltests.harness.Tool;

class PsqlTest extends ClientTest {
  @BeforeAll
  static void requirePsql() {
    Tool.require("psql", "psql", "--version");
  }

  @Test
  void copyGoesBothWaysAndDivertsBadLines(@TempDir Path folder) throws IOException, SQLException {
    sql("CREATE STREAM s (id int, note text)");
    Path in =
        Files.writeString(
            folder.resolve("in.csv"), "\ufeffid,note\r\n1,\"a,\nb\"\r\nx,bad\r\n3,\"\"\r\n4,");
    Path out = folder.resolve("out.csv");
    assertEquals(
        "SET\nCOPY 3\nCOPY 3\n4|x,bad",
        Tool.run(
            "psql",
            "-XAt",
            server.url(),
            "-c",
            "SET client_min_messages = warning",
            "-c",
            "\\copy s FROM '" + in + "' (FORMAT csv, HEADER) ELSE SIDE OUTPUT malformed INTO bad",
            "-c",
            "\\copy s TO '" + out + "' (FORMAT csv, HEADER)",
            "-c",
            "SELECT _position, _raw FROM bad"));
    assertEquals("id,note\n1,\"a,\nb\"\n3,\"\"\n4,\n", Files.readString(out));
  }

  @Test
  void aScriptCarriesItsDataAndGoesOnAfterAnError() throws IOException {
    try (Tool psql = Tool.start("psql", "-XAtq", server.url())) {
      psql.type(
          """
          CREATE TABLE t (a int);
          COPY t FROM STDIN;
          1
          \\.
          COPY t FROM STDIN;
          2
          three
          \\.
          SELECT b FROM t;
          SELECT a FROM t;
          """);
      assertEquals(
          """
          ERROR:  invalid input syntax for type integer: "three"
          CONTEXT:  COPY t, line 2, column a: "three"
          ERROR:  column "b" does not exist
          LINE 1: SELECT b FROM t;
                         ^
          1""",
          psql.finish(0).replaceAll("HINT.*\n", ""));
    }
  }

  @Test
  void watchSeesEachCommit() throws IOException, SQLException {
    sql("CREATE STREAM s (a int)");
    try (Tool psql = Tool.start("psql", "-XAt", server.url())) {
      psql.type("SELECT count(*) FROM s \\watch 0.02\n");
      psql.awaitLine("0");
      sql("INSERT INTO s VALUES (1), (2)");
      psql.awaitLine("2");
    }
  }

  @Test
  void controlCEndsASubscription() throws IOException, SQLException {
    // psql holds back what it writes to a pipe until its buffer is full, so a long row follows the
    // one that is awaited.
    String padding = "x".repeat(10_000);
    sql("CREATE STREAM s (a text); INSERT INTO s VALUES ('old'), ('" + padding + "')");
    try (Tool psql =
        Tool.start("psql", "-XAt", server.url(), "-c", "COPY (SUBSCRIBE s) TO STDOUT")) {
      psql.awaitLine("old");
      sql("INSERT INTO s VALUES ('new'), ('" + padding + "')");
      psql.awaitLine("new");
      psql.signal("INT");
      assertTrue(psql.finish(1).contains("canceling statement due to user request"));
    }
  }
}
