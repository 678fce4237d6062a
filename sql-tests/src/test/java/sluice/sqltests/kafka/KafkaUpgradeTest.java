package sluice.sqltests.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sluice.sqltests.harness.ChildServer;

/** Streams and sinks that a release left part-way through carry on, exactly once. */
class KafkaUpgradeTest {
  private static final Path FIXTURES = Path.of("src/test/kafka-formats");

  static List<ReleaseFixture> fixtures() throws IOException {
    return ReleaseFixture.allIn(FIXTURES);
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void streamsAndSinksCarryOn(ReleaseFixture fixture) throws Exception {
    try (TestBroker broker = new TestBroker();
        Client sql = new Client(new ChildServer(fixture.unpack(broker), Map.of()))) {
      sql.await(
          "0 3 1; 1 3 1",
          "SELECT partition, rows, malformed FROM sluice.partitions WHERE stream = 'orders'");
      broker.send("orders", 0, "7,2020-01-01 12:00");
      broker.send("orders", 1, "8,2020-01-01 12:00");
      sql.await("1; 2; 3; 4; 5; 6; 7; 8", "SELECT id FROM orders ORDER BY id");
      sql.await("3; 4; 5; 6; 7; 8", "SELECT id FROM recent ORDER BY id");
      assertEquals("0:2 bad; 1:2 worse", sql.text("SELECT _position, _raw FROM bad ORDER BY 1"));
      assertEquals(
          "2020-01-01 11:00:00 11; 2020-01-01 12:00:00 4",
          sql.text("SELECT * FROM hours ORDER BY 1"));
      // Only the stored watermark of its partition makes this row late.
      assertEquals("6", sql.text("SELECT id FROM too_late"));

      sql.run("INSERT INTO notes VALUES (5); UPDATE stock SET n = 30 WHERE id = 3");
      sql.awaitSinks();
      assertEquals(List.of("1", "2", "3", "4", "5"), broker.read("behind"));
      assertEquals(List.of("1", "2", "3", "4", "5"), broker.read("ahead"));
      List<String> changes = List.of("2=2,20", "1=null", "3=3,3", "3=3,30");
      for (String topic : List.of("changes", "backfill")) {
        List<String> messages = broker.read(topic);
        assertEquals(List.of("1=1,1", "2=2,2"), messages.subList(0, 2), topic);
        assertEquals(changes, messages.subList(2, messages.size()), topic);
      }
      assertEquals(
          "ahead running 5; backfill running 6; behind running 5; changes running 6",
          sql.text("SELECT name, status, sent FROM sluice.sinks ORDER BY name"));
      assertEquals("0", sql.text("SELECT count(*) FROM sluice.dead_letters"));
    }
  }

  /**
   * Leaves two streams with unread messages, an open window and partitions at different watermarks,
   * and these sinks.
   *
   * <ul>
   *   <li>{@code behind} and {@code changes} have rows to send.
   *   <li>{@code backfill} has yet to send the rows that its table had at its creation.
   *   <li>{@code ahead} has committed more in Kafka than the data folder knows, as after a crash.
   * </ul>
   */
  @Test
  @EnabledIfSystemProperty(named = ReleasedServer.CHECKOUT, matches = ".+")
  void writeFixture() throws Exception {
    ReleaseFixture fixture = ReleaseFixture.create(FIXTURES);
    ReleasedServer server = new ReleasedServer();
    try (TestBroker broker = new TestBroker();
        Client sql = new Client(server)) {
      String orders = broker.options(broker.create("orders", 2, Map.of()), "csv");
      String sink = "CREATE SINK %1$s FROM %2$s WITH (" + broker.options("%1$s", "csv") + ")";
      broker.send("orders", 0, "1,2020-01-01 10:01");
      broker.send("orders", 1, "2,2020-01-01 10:02");
      sql.run(
          """
          CREATE STREAM orders (id int, ts timestamp, WATERMARK FOR ts AS ts) WITH (%1$s) ELSE SIDE OUTPUT malformed INTO bad;
          CREATE STREAM recent (id int, ts timestamp) WITH (%1$s, start = 'latest') ELSE SIDE OUTPUT malformed INTO bad_recent;
          INSERT INTO hours SELECT window_end, sum(id) AS total FROM TUMBLE(orders, ts, INTERVAL '1 hour')
          GROUP BY window_start, window_end ELSE SIDE OUTPUT late INTO too_late;
          CREATE STREAM notes (id int); INSERT INTO notes VALUES (1), (2);
          CREATE TABLE stock (id int PRIMARY KEY, n int); INSERT INTO stock VALUES (1, 1), (2, 2)""",
          orders);
      sql.run(sink, "behind", "notes");
      sql.run(sink, "ahead", "notes");
      sql.run(sink, "changes", "stock");
      broker.send("orders", 0, "3,2020-01-01 10:03", "bad");
      broker.send("orders", 1, "4,2020-01-01 11:30");
      sql.await("10", "SELECT sum(next_offset) FROM sluice.partitions");
      sql.awaitSinks();

      broker.kill();
      sql.run(sink, "backfill", "stock");
      sql.run(
          "INSERT INTO notes VALUES (3), (4); UPDATE stock SET n = 20 WHERE id = 2;"
              + " DELETE FROM stock WHERE id = 1; INSERT INTO stock VALUES (3, 3); SELECT * FROM hours");
      fixture.keep(server, sql);

      sql.run("DROP SINK behind, changes, backfill");
      broker.send("orders", 0, "5,2020-01-01 10:05");
      broker.send("orders", 1, "worse", "6,2020-01-01 10:06");
      sql.awaitSinks();
      assertEquals(List.of("1", "2", "3", "4"), broker.read("ahead"));
      fixture.finish(broker);
    }
  }
}
