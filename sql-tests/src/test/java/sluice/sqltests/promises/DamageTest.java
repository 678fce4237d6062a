package sluice.sqltests.promises;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.DatabaseOptions;
import sluice.server.SluiceServer;
import sluice.server.wire.Limits;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A damaged or missing file is reported, and never served, passed over or overwritten. */
class DamageTest {
  private static final String ALL =
      "SELECT count(t) FROM big; SELECT count(t) FROM keyed; SELECT count(*) FROM small";

  @TempDir private Path data;

  /** Leaves a payload file, a table file, and fifty commits in RocksDB's log. */
  @BeforeEach
  void write() throws SQLException {
    try (SluiceServer server = start();
        Connection sluice = connect(server)) {
      Sql.run(
          sluice,
          """
          CREATE STREAM big (t text); CREATE STREAM small (n int); CREATE TABLE keyed (n int PRIMARY KEY, t text);
          INSERT INTO big SELECT md5(n::text) FROM generate_series(1, 60000) n;
          INSERT INTO keyed SELECT n, 'x' FROM generate_series(1, 20000) n""");
      for (int n = 0; n < 50; n++) {
        Sql.run(sluice, "INSERT INTO small VALUES (" + n + ")");
      }
    }
  }

  @Test
  void aLogThatIsDamagedCutOrMissingStopsTheStart() throws Exception {
    Path log = largest("store", ".log");
    byte[] whole = Files.readAllBytes(log);
    flip(log, whole.length - 2000);
    assertRefused("was acknowledged");
    Files.write(log, Arrays.copyOf(whole, whole.length - 2000));
    assertRefused("was acknowledged");
    Files.delete(log);
    assertRefused("damaged");
    Files.write(log, whole);
    assertEquals("60000; 20000; 50", read(ALL));
  }

  @Test
  void aTornTailIsLeftOut() throws Exception {
    byte[] noise = new byte[700];
    new java.util.Random(1).nextBytes(noise);
    Files.write(largest("store", ".log"), noise, StandardOpenOption.APPEND);
    assertEquals("60000; 20000; 50", read(ALL));
  }

  @Test
  void theCommitsAfterDamageCanBeGivenUp() throws Exception {
    Path log = largest("store", ".log");
    flip(log, (int) Files.size(log) - 2000);
    Files.delete(data.resolve("ACKNOWLEDGED"));
    assertEquals(
        "60000; t",
        read(
            "SELECT count(t) FROM big; SELECT count(*) = max(n) + 1 AND count(*) < 50 FROM small"));
  }

  @Test
  void aMissingFileOfRocksDbStopsTheStart() throws Exception {
    for (Path file :
        List.of(largest("store", ".sst"), data.resolve("store/CURRENT"), data.resolve("FORMAT"))) {
      byte[] whole = Files.readAllBytes(file);
      Files.delete(file);
      assertRefused(file.endsWith("FORMAT") ? "no format file" : file.getFileName().toString());
      Files.write(file, whole);
    }
    assertEquals("60000; 20000; 50", read(ALL));
  }

  @Test
  void aFolderThatIsInUseIsNotTakenForDamaged() throws SQLException {
    try (SluiceServer server = start();
        Connection sluice = connect(server)) {
      assertEquals(SqlState.OBJECT_IN_USE, assertThrows(SqlException.class, this::start).state());
      assertEquals("60000; 20000; 50", Sql.text(sluice, ALL));
    }
  }

  @Test
  void aNewerFormatStopsTheStart() throws IOException {
    Files.writeString(data.resolve("FORMAT"), "sluice data format 999\n");
    assertRefused("format 999");
  }

  @Test
  void aDamagedTableFileFailsOnlyItsReaders() throws Exception {
    flip(largest("store", ".sst"), 20_000);
    try (SluiceServer server = start();
        Connection sluice = connect(server)) {
      assertEquals("XX001", Sql.failure(sluice, "SELECT count(t) FROM keyed"));
      assertEquals("XX001", Sql.failure(sluice, "BACKUP"));
      assertEquals("50", Sql.text(sluice, "SELECT count(*) FROM small"));
    }
  }

  @Test
  void aDamagedPayloadStopsTheQueryThatReadsItUntilItIsPutBack() throws Exception {
    Path file = largest("payloads", "");
    byte[] whole = Files.readAllBytes(file);
    try (SluiceServer server = start();
        Connection sluice = connect(server)) {
      Files.delete(file);
      assertEquals("XX001", Sql.failure(sluice, "SELECT count(t) FROM big"));
      Files.write(file, whole);
      flip(file, whole.length / 2);
      assertEquals("XX001", Sql.failure(sluice, "SELECT count(t) FROM big"));
      assertEquals("XX001", Sql.failure(sluice, "BACKUP"));
      Sql.run(
          sluice,
          "CREATE QUERY hurt AS INSERT INTO hurt SELECT t FROM big; CREATE QUERY fine AS INSERT INTO fine SELECT n FROM small");
      assertEquals("55000", Sql.failure(sluice, "SELECT count(*) FROM hurt"));
      assertEquals(
          "failed t",
          Sql.text(
              sluice,
              "SELECT status, error LIKE '%wrong checksum%' FROM sluice.queries WHERE name = 'hurt'"));
      assertEquals("50", Sql.text(sluice, "SELECT count(*) FROM fine"));
      Files.write(file, whole);
      assertEquals("60000", Sql.text(sluice, "ALTER QUERY hurt RESUME; SELECT count(*) FROM hurt"));
      LedgerCheck.assertAddsUp(sluice);
    }
  }

  @Test
  void damagedRowsCanBeRemovedThoughTheirLatenessCannotBeCounted() throws Exception {
    try (SluiceServer server = start();
        Connection sluice = connect(server)) {
      Sql.run(
          sluice,
          """
          CREATE STREAM timed (t text, ts timestamp, WATERMARK FOR ts AS ts);
          INSERT INTO timed SELECT md5(n::text), TIMESTAMP '2020-01-01' FROM generate_series(1, 200000) n""");
      flip(largest("payloads", ""), 1000);
      assertEquals("XX001", Sql.failure(sluice, "SELECT * FROM sluice.lateness"));
      Sql.run(sluice, "TRUNCATE timed; INSERT INTO timed VALUES ('', '2020-01-02')");
      server.database().sweep();
      assertEquals("1", Sql.text(sluice, "SELECT sum(rows) FROM sluice.lateness"));
    }
  }

  private void assertRefused(String reason) throws IOException {
    Map<Path, Integer> before = contents();
    SqlException refusal = assertThrows(SqlException.class, this::start);
    assertEquals(SqlState.DATA_CORRUPTED, refusal.state(), refusal::getMessage);
    assertTrue(refusal.getMessage().contains(reason), refusal::getMessage);
    assertEquals(before, contents());
  }

  private Map<Path, Integer> contents() throws IOException {
    Map<Path, Integer> hashes = new TreeMap<>();
    try (Stream<Path> files = Files.walk(data)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        hashes.put(file, Arrays.hashCode(Files.readAllBytes(file)));
      }
    }
    return hashes;
  }

  private Path largest(String folder, String ending) throws IOException {
    try (Stream<Path> files = Files.list(data.resolve(folder))) {
      return files
          .filter(file -> file.toString().endsWith(ending))
          .max(Comparator.comparingLong(file -> file.toFile().length()))
          .orElseThrow();
    }
  }

  private static void flip(Path file, int at) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[at] ^= 1;
    Files.write(file, bytes);
  }

  private String read(String sql) throws SQLException {
    try (SluiceServer server = start();
        Connection sluice = connect(server)) {
      return Sql.text(sluice, sql);
    }
  }

  private SluiceServer start() {
    return SluiceServer.start(data, 0, DatabaseOptions.defaults(), Limits.DEFAULTS);
  }

  private static Connection connect(SluiceServer server) throws SQLException {
    return DriverManager.getConnection(server.jdbcUrl());
  }
}
