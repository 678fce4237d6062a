package sluice.sqltests.clients;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sluice.sqltests.harness.Tool;

/** Runs the scripts in {@code src/test/clients}, which hold their own assertions. */
class OtherDriversTest extends ClientTest {
  private static final String SCRIPTS = "src/test/clients/";

  /** Debian's packages install for this Python, which need not be the first on the path. */
  private static final String PYTHON = "/usr/bin/python3";

  @Test
  void nodePostgres() throws IOException {
    Tool.require("node-postgres", "node", "-e", "require('./" + SCRIPTS + "node_modules/pg')");
    assertEquals("ok", Tool.run("node", SCRIPTS + "node_postgres.js", server.url()));
  }

  @Test
  void psycopg() throws IOException {
    Tool.require("psycopg", PYTHON, "-c", "import psycopg");
    assertEquals("ok", Tool.run(PYTHON, SCRIPTS + "with_psycopg.py", server.url()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"simple", "extended", "prepared"})
  void pgbenchLosesNoUpdate(String mode) throws IOException, SQLException {
    Tool.require("pgbench", "pgbench", "--version");
    sql(
        """
        CREATE TABLE accounts (id int PRIMARY KEY, balance bigint);
        INSERT INTO accounts VALUES (1, 0), (2, 0), (3, 0);
        CREATE STREAM history (account int, amount int, at timestamptz)""");
    Tool.run(
        "pgbench",
        "-n",
        "-M",
        mode,
        "-c",
        "4",
        "-t",
        "25",
        "-f",
        SCRIPTS + "transfer.pgbench",
        server.url());
    assertEquals(
        sql("SELECT 100, sum(balance) FROM accounts"),
        sql("SELECT count(*), sum(amount) FROM history"));
  }
}
