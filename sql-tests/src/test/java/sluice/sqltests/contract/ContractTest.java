package sluice.sqltests.contract;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.kafka.Client;

/** What the database does for any connector, shown on one that it has never heard of. */
class ContractTest {
  @TempDir private Path folder;

  @Test
  void rowsPassOnceAcrossARestartAndFaultsAreDiverted() throws Exception {
    Path in = folder.resolve("in");
    Path out = Files.createFile(folder.resolve("out"));
    try (Client sql = new Client(new EmbeddedServer())) {
      sql.run(
          "CREATE STREAM s (n bigint) WITH (connector = 'test_lines', path = '%s', word = 'sesame') ELSE SIDE OUTPUT malformed INTO bad",
          in);
      sql.run(
          "CREATE SINK k FROM s WITH (connector = 'test_lines', path = '%s', format = 'csv')", out);
      sql.await(
          "retrying the file is away", "SELECT status, error FROM sluice.streams WHERE name = 's'");
      Files.write(in, List.of("1", "x", "13", "2"));
      sql.await("2 1", "SELECT sent, refused FROM sluice.sinks");
      sql.restart();
      Files.write(in, List.of("3"), StandardOpenOption.APPEND);
      sql.await("3 1", "SELECT sent, refused FROM sluice.sinks");

      assertEquals(List.of("1", "2", "3"), sent(out));
      assertEquals("line 1 x", sql.text("SELECT _position, _raw FROM bad"));
      assertEquals(
          "k unlucky 13", sql.text("SELECT query, error, data->>'n' FROM sluice.dead_letters"));
      assertTrue(sql.text("SHOW CREATE STREAM s").contains("word = 'hidden'"));
      assertEquals("0A000", sql.failure("ALTER STREAM s SET (path = 'other')"));
      assertEquals("0A000", sql.failure("ALTER SINK k SET (connector = 'kafka')"));
    }
  }

  private static List<String> sent(Path file) {
    return LineFileConnector.lines(file).stream()
        .filter(line -> !line.startsWith(LineFileConnector.BOOKMARK))
        .toList();
  }
}
