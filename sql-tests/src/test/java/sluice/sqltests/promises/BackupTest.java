package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.DatabaseOptions;
import sluice.server.SluiceServer;
import sluice.server.cli.Main;
import sluice.server.wire.Limits;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;

/** {@code sluice backup} of a server that is being written to, and a server on its result. */
class BackupTest {
  private static final String LOAD =
      "INSERT INTO s SELECT n, md5(n::text) FROM generate_series(0, 39999) n";
  private static final String COUNTS =
      "SELECT count(t) / 40000, count(t) % 40000 FROM s; SELECT loads, count(*) FROM tally GROUP BY 1; SELECT count(*) FROM failed";

  @TempDir private Path folder;

  @Test
  void aBackupHoldsWholeCommitsAndItsQueriesCarryOn() throws Exception {
    Path copy = folder.resolve("copy");
    try (TestServer server = new EmbeddedServer();
        Connection sluice = server.connect()) {
      Sql.run(
          sluice,
          """
          CREATE STREAM s (n int, t text);
          CREATE MATERIALIZED VIEW tally AS SELECT n, count(*) AS loads FROM s GROUP BY n;
          INSERT INTO main SELECT 1 / n AS q FROM s ELSE SIDE OUTPUT error INTO failed""");
      Sql.run(sluice, LOAD);
      CompletableFuture<String> backup =
          CompletableFuture.supplyAsync(() -> backup(server, copy, 0));
      while (!backup.isDone()) {
        Sql.run(sluice, LOAD);
      }
      assertTrue(backup.get().startsWith("Backed up "), backup.get());
      assertTrue(backup(server, copy, 1).contains("is not empty"));
    }
    try (SluiceServer restored =
            SluiceServer.start(copy, 0, DatabaseOptions.defaults(), Limits.DEFAULTS);
        Connection sluice = DriverManager.getConnection(restored.jdbcUrl())) {
      int loads = Integer.parseInt(Sql.text(sluice, "SELECT count(*) FROM s WHERE n = 0"));
      assertTrue(loads >= 1);
      assertEquals("%1$d 0; %1$d 40000; %1$d".formatted(loads), Sql.text(sluice, COUNTS));
      Sql.run(sluice, LOAD);
      assertEquals("%1$d 0; %1$d 40000; %1$d".formatted(loads + 1), Sql.text(sluice, COUNTS));
      LedgerCheck.assertAddsUp(sluice);
    }
  }

  @Test
  void aBackupThatIsAbandonedLeavesNothingOnTheServer() throws SQLException, IOException {
    try (SluiceServer server =
            SluiceServer.start(folder, 0, DatabaseOptions.defaults(), Limits.DEFAULTS);
        Connection sluice = DriverManager.getConnection(server.jdbcUrl());
        java.sql.Statement statement = sluice.createStatement()) {
      sluice.setAutoCommit(false);
      statement.setFetchSize(1);
      assertTrue(statement.executeQuery("BACKUP").next());
      assertEquals(1, folder.resolve("backups").toFile().list().length);
      sluice.rollback();
      assertEquals(0, folder.resolve("backups").toFile().list().length);
    }
  }

  @Test
  void onlyASuperuserTakesOne() throws SQLException {
    try (TestServer server = new EmbeddedServer();
        Connection admin = server.connect()) {
      Sql.run(admin, "CREATE USER ann");
      try (Connection ann = server.connect("user=ann")) {
        assertEquals("42501", Sql.failure(ann, "BACKUP"));
      }
    }
  }

  private static String backup(TestServer server, Path to, int status) {
    StringWriter output = new StringWriter();
    PrintWriter writer = new PrintWriter(output, true);
    assertEquals(
        status,
        Main.commandLine(Map.of())
            .setOut(writer)
            .setErr(writer)
            .execute("backup", to.toString(), "--url", server.url()),
        output::toString);
    return output.toString();
  }
}
