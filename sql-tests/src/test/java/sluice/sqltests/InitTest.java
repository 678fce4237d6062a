package sluice.sqltests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.DatabaseOptions;
import sluice.server.InitScript;
import sluice.server.SluiceServer;
import sluice.server.Startup;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;
import sluice.sqltests.harness.Sql;
import sluice.values.error.SqlException;

/** {@code serve --init}. */
class InitTest {
  @TempDir private Path folder;

  @Test
  void theFileRunsOnceAndAFailureLeavesTheFolderNew() throws IOException, SQLException {
    String start = "CREATE STREAM s (x int);\nINSERT INTO s VALUES (1);\n";
    assertEquals(
        folder.resolve("init.sql") + ", line 4",
        refusal(start + "SELECT\n nothing FROM s;").context());
    assertEquals(
        folder.resolve("init.sql") + ", statement 3", refusal(start + "SELECT 1 / 0;").context());
    assertEquals("0A000", refusal(start + "SUBSCRIBE s").state().code());
    assertEquals("25001", refusal(start + "BEGIN").state().code());
    for (int starts = 0; starts < 2; starts++) {
      try (SluiceServer server = start("\uFEFF" + start + "INSERT INTO t SELECT * FROM s;");
          Connection connection = DriverManager.getConnection(server.jdbcUrl())) {
        assertEquals("1", Sql.text(connection, "SELECT * FROM t"));
      }
    }
  }

  @Test
  void aFolderThatHasOnlyDefinitionsIsNotNew() throws IOException {
    start("CREATE USER ann").close();
    try (SluiceServer server = start("SELECT 1 / 0")) {
      assertTrue(server.database().catalog().access().user("ann").isPresent());
    }
  }

  @Test
  void aFolderThatWasLeftHalfMadeIsNotServed() throws IOException {
    start("CREATE TABLE t (a int)").close();
    Files.createFile(folder.resolve("data/INIT-UNFINISHED"));
    assertTrue(refusal("").getMessage().endsWith("was cut short"));
    assertTrue(Files.exists(folder.resolve("data/store")));
  }

  private SqlException refusal(String sql) {
    return assertThrows(SqlException.class, () -> start(sql).close());
  }

  private SluiceServer start(String sql) throws IOException {
    InitScript init = new InitScript(Files.writeString(folder.resolve("init.sql"), sql));
    return SluiceServer.start(
        folder.resolve("data"),
        Endpoint.local(0),
        new Startup(null, null, init),
        DatabaseOptions.defaults(),
        Limits.DEFAULTS);
  }
}
