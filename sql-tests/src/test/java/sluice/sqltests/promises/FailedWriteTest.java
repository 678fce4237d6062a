package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.FaultyDisk;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;

/** A disk that refuses one kind of file, so that each way in which a commit is written fails. */
class FailedWriteTest {
  private static final String MANY = " SELECT n, md5(n::text) FROM generate_series(1, 50000) n";

  private static FaultyDisk disk;
  private static ChildServer server;
  private static Connection sluice;

  @BeforeAll
  static void start() throws IOException, SQLException {
    disk = new FaultyDisk();
    server = disk.startServer();
    sluice = server.connect();
  }

  @AfterAll
  static void stop() throws SQLException {
    if (server != null) {
      sluice.close();
      server.close();
    }
  }

  @Test
  void aLargeCommitThatIsRefusedLeavesNoRowsAndNoFile() throws Exception {
    Sql.run(
        sluice,
        "CREATE STREAM big (n int, t text); CREATE TABLE keyed (n int PRIMARY KEY, t text)");
    List<Path> before = disk.files("payloads");
    disk.fill("/payloads/");
    assertEquals("53100", Sql.failure(sluice, "INSERT INTO big" + MANY));
    assertEquals("53100", Sql.failure(sluice, "INSERT INTO keyed" + MANY));
    assertTrue(before.containsAll(disk.files("payloads")));
    disk.heal();
    Sql.run(sluice, "INSERT INTO big" + MANY + "; INSERT INTO keyed" + MANY);
    assertEquals(
        "50000; 50000", Sql.text(sluice, "SELECT count(*) FROM big; SELECT count(*) FROM keyed"));
  }

  @Test
  void aQueryWaitsForRoomAndItsReadersAreTold() throws Exception {
    Sql.run(
        sluice,
        "CREATE STREAM sizes (size int); CREATE QUERY spread AS INSERT INTO spread SELECT md5(n::text) AS t FROM sizes, generate_series(1, size) n");
    disk.fill("/payloads/");
    Sql.run(sluice, "INSERT INTO sizes VALUES (50000)");
    try (Statement read = sluice.createStatement()) {
      assertEquals("0", Sql.text(read.executeQuery("SELECT count(*) FROM spread")));
      assertTrue(read.getWarnings().getMessage().contains("the disk is full"));
    }
    assertEquals(
        "waiting", Sql.text(sluice, "SELECT status FROM sluice.queries WHERE name = 'spread'"));
    disk.heal();
    assertEquals("50000", Sql.text(sluice, "SELECT count(*) FROM spread"));
    LedgerCheck.assertAddsUp(sluice);
  }

  @Test
  void theQueryThatFillsTheDiskCanBePaused() throws Exception {
    Sql.run(
        sluice,
        "CREATE STREAM counts (size int); CREATE QUERY greedy AS INSERT INTO greedy SELECT md5(n::text) AS t FROM counts, generate_series(1, size) n");
    disk.fill("/payloads/");
    Sql.run(sluice, "INSERT INTO counts VALUES (50000)");
    Sql.run(sluice, "ALTER QUERY greedy PAUSE");
    disk.heal();
    assertEquals("0", Sql.text(sluice, "SELECT count(*) FROM greedy"));
    assertEquals(
        "50000", Sql.text(sluice, "ALTER QUERY greedy RESUME; SELECT count(*) FROM greedy"));
  }

  @Test
  void aTableIsNotReadWhileItsFileCannotBeAdopted() throws Exception {
    Sql.run(
        sluice,
        "CREATE TABLE adopted (n int PRIMARY KEY, t text); CREATE TABLE other (n int); INSERT INTO other VALUES (1)");
    disk.fill("MANIFEST");
    Sql.run(sluice, "INSERT INTO adopted" + MANY);
    assertEquals("53100", Sql.failure(sluice, "SELECT count(*) FROM adopted"));
    assertEquals("1", Sql.text(sluice, "SELECT * FROM other"));
    disk.heal();
    FaultyDisk.awaitWritable(sluice);
    assertEquals("50000", Sql.text(sluice, "SELECT count(*) FROM adopted"));
  }

  @Test
  void writingResumesAfterAnInputOutputError() throws Exception {
    Sql.run(sluice, "CREATE STREAM small (n int); INSERT INTO small VALUES (1)");
    disk.failWrites("/");
    assertEquals("58030", Sql.failure(sluice, "INSERT INTO small VALUES (2)"));
    try (Connection other = server.connect()) {
      assertEquals("58030", Sql.failure(other, "CREATE TABLE refused (n int)"));
    }
    assertEquals("1", Sql.text(sluice, "SELECT * FROM small"));
    disk.heal();
    FaultyDisk.awaitWritable(sluice);
    assertEquals("1; 3", Sql.text(sluice, "INSERT INTO small VALUES (3); SELECT * FROM small"));
  }

  @Test
  void aCommitWhoseSyncFailsIsNotAcknowledged() throws Exception {
    Sql.run(sluice, "CREATE STREAM doubtful (n int)");
    disk.failSyncs("/");
    assertEquals("40003", Sql.failure(sluice, "INSERT INTO doubtful VALUES (1)"));
    assertEquals("58030", Sql.failure(sluice, "INSERT INTO doubtful VALUES (2)"));
    assertEquals("1", Sql.text(sluice, "SELECT * FROM doubtful"));
    disk.heal();
    FaultyDisk.awaitWritable(sluice);
    assertEquals("1", Sql.text(sluice, "SELECT * FROM doubtful"));
  }
}
