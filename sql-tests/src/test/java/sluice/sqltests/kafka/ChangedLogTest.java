package sluice.sqltests.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;
import sluice.connectors.kafka.TopicPosition;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.TempFolder;
import sluice.sqltests.harness.TestServer;
import sluice.storage.Commit;
import sluice.storage.RecordKind;
import sluice.storage.Store;
import sluice.values.stored.RecordJson;

/** Streams whose broker has another log, or names it otherwise, when they come back to it. */
class ChangedLogTest extends KafkaTest {
  private static final String GAPS =
      "SELECT input, data->>'_position', code FROM sluice.dead_letters ORDER BY 1";

  private final EmbeddedServer server = new EmbeddedServer();

  @Override
  TestServer server() {
    return server;
  }

  /**
   * The broker starts a new leader epoch. The new messages are stamped earlier, so only that can
   * tell where.
   */
  @Test
  void aLogThatIsCutAndRefilledIsReportedAndReadFromTheCut() throws Exception {
    String topic = broker.newTopic(1);
    Path segment = broker.data().resolve(topic + "-0/00000000000000000000.log");
    broker.send(topic, 0, "1", "2");
    long kept = Files.size(segment);
    broker.send(topic, 0, "3", "4", "5");
    sql.run("CREATE STREAM s (id int) WITH (%s)", broker.options(topic, "csv"));
    sql.run("CREATE STREAM t (id int) WITH (%s, start = 'latest')", broker.options(topic, "csv"));
    sql.await("s 0; t 0", "SELECT stream, lag FROM sluice.partitions ORDER BY 1");
    whileStopped(
        data -> {
          broker.kill();
          try (FileChannel log = FileChannel.open(segment, StandardOpenOption.WRITE)) {
            log.truncate(kept);
          }
          broker.send(
              IntStream.rangeClosed(11, 15)
                  .mapToObj(
                      id ->
                          new ProducerRecord<byte[], byte[]>(
                              topic, 0, 1L, null, Integer.toString(id).getBytes(UTF_8)))
                  .toList());
        });
    sql.await("1; 2; 3; 4; 5; 11; 12; 13; 14; 15", "SELECT * FROM s");
    sql.await("11; 12; 13; 14; 15", "SELECT * FROM t");
    assertEquals("s 0:2-4 55000; t 0:2-4 55000", sql.text(GAPS));
  }

  /**
   * Without an id, a topic that is created again is a log that was replaced within one leader
   * epoch.
   */
  @Test
  void aLogThatIsReplacedWithinAnEpochIsToo() throws Exception {
    String topic = read("1", "2", "3");
    whileStopped(
        data -> {
          forgetTopicId(data);
          broker.admin().deleteTopics(List.of(topic)).all().get();
          broker.create(topic, 1, Map.of());
          try (KafkaProducer<byte[], byte[]> producer = broker.producer(Map.of())) {
            IntStream.rangeClosed(11, 14)
                .forEach(
                    id -> producer.send(TestBroker.message(topic, 0, null, Integer.toString(id))));
          }
        });
    sql.await("1; 2; 3; 11; 12; 13; 14", "SELECT * FROM s");
    assertEquals("s 0:0-2 55000", sql.text(GAPS));
  }

  /** The broker then has never heard of the leader epoch of the last message that was read. */
  @Test
  @Tag("slow")
  void aBrokerThatIsRestoredUnderARunningStreamIsToo() throws Exception {
    String topic = read("1", "2");
    sql.run("ALTER STREAM s SET (kafka.request.timeout.ms = 1000)");
    try (TempFolder backup = TempFolder.create()) {
      broker.kill();
      ReleaseFixture.copy(broker.data(), backup.path());
      broker.send(topic, 0, "3");
      broker.kill();
      broker.send(topic, 0, "4");
      sql.await("1; 2; 3; 4", "SELECT * FROM s");
      sql.await("running", "SELECT status FROM sluice.streams WHERE name = 's'");
      broker.kill();
      sql.await("retrying", "SELECT status FROM sluice.streams WHERE name = 's'");
      new TempFolder(broker.data()).close();
      ReleaseFixture.copy(backup.path(), broker.data());
    }
    broker.send(topic, 0, "11", "12", "13");
    sql.await("1; 2; 3; 4; 11; 12; 13", "SELECT * FROM s");
    assertEquals("s 0:2-3 55000", sql.text(GAPS));
  }

  @Test
  void aTopicThatGetsItsFirstIdIsNotReadAgain() throws Exception {
    String topic = read("1", "2");
    whileStopped(ChangedLogTest::forgetTopicId);
    broker.send(topic, 0, "3");
    sql.await("1; 2; 3", "SELECT * FROM s");
    assertEquals("", sql.text(GAPS));
  }

  @Test
  void retentionMayRemoveWhatHasBeenRead() throws Exception {
    String topic = read("1", "2");
    whileStopped(
        data ->
            broker
                .admin()
                .deleteRecords(
                    Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(2)))
                .all()
                .get());
    broker.send(topic, 0, "3");
    sql.await("1; 2; 3", "SELECT * FROM s");
    assertEquals("", sql.text(GAPS));
  }

  /** Returns a new topic, whose messages the stream {@code s} has read. */
  private String read(String... messages) throws Exception {
    String topic = broker.newTopic(1);
    broker.send(topic, 0, messages);
    sql.run("CREATE STREAM s (id int) WITH (%s)", broker.options(topic, "csv"));
    sql.await(String.join("; ", messages), "SELECT * FROM s");
    return topic;
  }

  private void whileStopped(ThrowingConsumer<Path> action) throws SQLException {
    sql.reconnectAfter(() -> server.restart(data -> assertDoesNotThrow(() -> action.accept(data))));
  }

  /** Stores the id that a broker older than Kafka 2.8 gives every topic. */
  private static void forgetTopicId(Path data) {
    try (Store store = new Store(data);
        Commit commit = store.begin()) {
      store
          .latest()
          .records(RecordKind.SOURCE_PROGRESS)
          .forEach(
              (stream, stored) ->
                  commit.put(
                      RecordKind.SOURCE_PROGRESS,
                      stream,
                      RecordJson.write(
                          new TopicPosition(
                              Uuid.ZERO_UUID.toString(),
                              TopicPosition.decode(stored).partitions()))));
      commit.apply();
    }
  }
}
