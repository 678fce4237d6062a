package sluice.sqltests.kafka;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.TempFolder;
import sluice.sqltests.harness.TestServer;

/** A sink on a restored data folder, whose topic has the bookmark of the server that was lost. */
class RestoreTest extends KafkaTest {
  private final EmbeddedServer server = new EmbeddedServer();
  @TempDir private Path backup;

  @Override
  TestServer server() {
    return server;
  }

  /**
   * The new rows are there before the sink connects, and are fewer, as many and more than the lost
   * ones.
   */
  @Test
  void newRowsAreNeverTakenForThoseOfTheLostServer() throws Exception {
    List<String> streams = List.of("fewer", "equal", "more");
    Map<String, String> topics = new HashMap<>();
    for (String stream : streams) {
      topics.put(stream, broker.newTopic(1));
      sql.run(
          "CREATE STREAM %1$s (id int); CREATE SINK %1$s FROM %1$s WITH (%2$s); INSERT INTO %1$s VALUES (1)",
          stream, broker.options(topics.get(stream), "csv"));
    }
    sql.awaitSinks();
    alter(streams, broker.shutOut());
    sql.reconnectAfter(() -> server.restart(data -> replace(backup, data)));
    alter(streams, broker.letIn());
    for (String stream : streams) {
      sql.run("INSERT INTO %s VALUES (2), (3), (4)", stream);
    }
    sql.awaitSinks();

    sql.reconnectAfter(() -> server.restart(data -> replace(data, backup)));
    sql.run(
        "INSERT INTO fewer VALUES (101); INSERT INTO equal VALUES (101), (102), (103); INSERT INTO more SELECT n FROM generate_series(101, 105) n");
    sql.restart();
    alter(streams, broker.letIn());
    sql.awaitSinks();
    assertEquals("[1, 2, 3, 4, 101]", broker.read(topics.get("fewer")).toString());
    assertEquals("[1, 2, 3, 4, 101, 102, 103]", broker.read(topics.get("equal")).toString());
    assertEquals(
        "[1, 2, 3, 4, 101, 102, 103, 104, 105]", broker.read(topics.get("more")).toString());
  }

  @Test
  void rowsOfTheBackupThatTheLostServerSentLastAreNotRepeated() throws Exception {
    String topic = broker.newTopic(1);
    sql.run(
        "CREATE STREAM s (id int); CREATE SINK k FROM s WITH (%s)", broker.options(topic, "csv"));
    alter(List.of("k"), broker.shutOut());
    sql.await("retrying", "SELECT status FROM sluice.sinks");
    sql.run("INSERT INTO s VALUES (1); INSERT INTO s VALUES (2)");
    sql.reconnectAfter(() -> server.restart(data -> replace(backup, data)));
    alter(List.of("k"), broker.letIn());
    sql.awaitSinks();

    sql.reconnectAfter(() -> server.restart(data -> replace(data, backup)));
    sql.run("INSERT INTO s VALUES (3)");
    alter(List.of("k"), broker.letIn());
    sql.awaitSinks();
    assertEquals(List.of("1", "2", "3"), broker.read(topic));
  }

  private void alter(List<String> sinks, String options) throws SQLException {
    for (String sink : sinks) {
      sql.run("ALTER SINK %s SET (%s)", sink, options);
    }
  }

  private static void replace(Path folder, Path with) {
    new TempFolder(folder).close();
    assertDoesNotThrow(() -> ReleaseFixture.copy(with, folder));
  }
}
