package sluice.sqltests.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sluice.sqltests.kafka.TestBroker.message;

import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;

/** Streams that read a topic. */
class SourceTest extends KafkaTest {
  @Test
  void everyMessageIsARowOrMalformed() throws Exception {
    String topic = broker.newTopic(1);
    broker.send(
        List.of(
            message(
                topic, 0, "a", "{\"id\": 9007199254740993, \"Note\": \"é\", \"_partition\": 7}"),
            message(topic, 0, null, "{\"id\": "),
            message(topic, 0, "gone", null),
            message(topic, 0, null, ""),
            message(topic, 0, null, " \n"),
            message(topic, 0, null, "{\"id\": -1}"),
            new ProducerRecord<>(topic, 0, null, new byte[] {'{', (byte) 0xff, 0}),
            message(topic, 0, null, "{\"id\": 3}\n{\"id\": 4}"),
            message(topic, 0, null, "\\."),
            message(topic, 0, null, "\ufeff{\n  \"id\": 2\n}\n")));
    sql.run(
        "CREATE STREAM s (id bigint CHECK (id > 0), note text DEFAULT 'none') WITH (%s) ELSE SIDE OUTPUT malformed INTO bad",
        broker.options(topic, "json"));
    sql.await("10 2 8", "SELECT next_offset, rows, malformed FROM sluice.partitions");
    assertEquals("9007199254740993 é; 2 none", sql.text("SELECT * FROM s"));
    assertEquals(
        "0 0 a; 0 9 null",
        sql.text("SELECT _partition, _source_offset, convert_from(_key, 'UTF8') FROM s"));
    assertEquals(
        "0:1 22P02; 0:2 22004; 0:3 22P04; 0:4 22P04; 0:5 23514; 0:6 22021; 0:7 22P02; 0:8 22P04",
        sql.text("SELECT _position, _code FROM bad"));
    assertEquals(
        "{\\xff\\x00 7bff00",
        sql.text("SELECT _raw, encode(_bytes, 'hex') FROM bad WHERE _position = '0:6'"));
    assertEquals(
        "message is a tombstone for key \"gone\"",
        sql.text("SELECT _error FROM bad WHERE _bytes IS NULL"));
  }

  @Test
  void withoutAClausePoisonIsADeadLetter() throws Exception {
    String topic = broker.newTopic(1);
    broker.send(topic, 0, "1;\"open", "2;\"two\nlines\"\r\n", "3;a\n4;b", "5", "6;");
    sql.run(
        "CREATE STREAM s (id int, note text) WITH (%s, delimiter = ';')",
        broker.options(topic, "csv"));
    sql.await("2 two\nlines; 6 null", "SELECT * FROM s");
    assertEquals(
        "s malformed 0:0 1;\"open; s malformed 0:2 3;a\n4;b; s malformed 0:3 5",
        sql.text(
            "SELECT input, tag, data->>'_position', convert_from((data->>'_bytes')::bytea, 'UTF8') FROM sluice.dead_letters"));
  }

  @Test
  void rawMessagesFillOneColumn() throws Exception {
    String topic = broker.newTopic(1);
    broker.send(
        List.of(
            message(topic, 0, "k", "a,\"b\n"),
            new ProducerRecord<>(topic, 0, null, new byte[] {(byte) 0xff})));
    sql.run("CREATE STREAM exact (body bytea) WITH (%s)", broker.options(topic, "raw"));
    sql.run(
        "CREATE STREAM words (body text, who text GENERATED ALWAYS AS (encode(_key, 'escape')) STORED) WITH (%s)",
        broker.options(topic, "raw"));
    sql.await("612c22620a; ff", "SELECT encode(body, 'hex') FROM exact");
    sql.await("a,\"b\n k", "SELECT * FROM words");
    assertEquals("words 22021", sql.text("SELECT input, code FROM sluice.dead_letters"));
  }

  @Test
  void hiddenColumnsStayOutOfStarsAndSideTables() throws Exception {
    String topic = broker.newTopic(1);
    broker.send(topic, 0, "1", "2", "3");
    sql.run("CREATE STREAM s (id int) WITH (%s)", broker.options(topic, "csv"));
    sql.run(
        """
        INSERT INTO main SELECT *, _partition FROM s
        ELSE SIDE OUTPUT first WHEN _source_offset = 0 INTO firsts
        ELSE SIDE OUTPUT even WHEN id = 2 INTO evens SELECT *, _source_offset""");
    sql.await("3 0", "SELECT * FROM main");
    assertEquals("1; 2 1", sql.text("SELECT * FROM firsts; SELECT * FROM evens"));
    sql.run("TRUNCATE s; ALTER STREAM s ADD COLUMN note text");

    broker.send(topic, 0, "4,four");
    sql.await("4 four 3", "SELECT *, _source_offset FROM s");
  }

  @Test
  void onlyCommittedMessagesAreRead() throws Exception {
    String topic = broker.newTopic(1);
    sql.run(
        "CREATE STREAM s (id int) WITH (%s, 'kafka.group.id' = 'watched')",
        broker.options(topic, "csv"));
    try (KafkaProducer<byte[], byte[]> producer =
        broker.producer(Map.of("transactional.id", topic))) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(message(topic, 0, null, "1")).get();
      producer.abortTransaction();
      producer.beginTransaction();
      producer.send(message(topic, 0, null, "2"));
      producer.commitTransaction();
      producer.beginTransaction();
      producer.send(message(topic, 0, null, "3")).get();
      producer.abortTransaction();
    }
    sql.await("6 0", "SELECT next_offset, lag FROM sluice.partitions");
    assertEquals("2", sql.text("SELECT * FROM s"));
    assertEquals("", sql.text("SELECT * FROM sluice.dead_letters"));
    Client.await(
        "[6]",
        () ->
            broker
                .admin()
                .listConsumerGroupOffsets("watched")
                .partitionsToOffsetAndMetadata()
                .get()
                .values()
                .stream()
                .map(OffsetAndMetadata::offset)
                .toList()
                .toString());
  }

  @Test
  void aDeniedGroupDoesNotDisturbTheReading() throws Exception {
    String topic = broker.newTopic(1);
    broker.allow(ResourceType.GROUP, topic, AclOperation.DELETE);
    sql.run(
        "CREATE STREAM s (id int) WITH (%s, kafka.group.id = '%s')",
        broker.userOptions(topic, "csv"), topic);
    // The surveys that find each new partition also report to the group.
    for (int partition = 1; partition <= 3; partition++) {
      broker.send(topic, 0, Integer.toString(partition));
      broker
          .admin()
          .createPartitions(Map.of(topic, NewPartitions.increaseTo(partition + 1)))
          .all()
          .get();
      Client.await(
          partition + " " + (partition + 1),
          () -> {
            assertEquals(
                "running null",
                sql.text("SELECT status, error FROM sluice.streams WHERE name = 's'"));
            return sql.text("SELECT sum(rows), count(*) FROM sluice.partitions");
          });
    }
  }

  @Test
  void startsWhereItIsToldAndFindsNewPartitions() throws Exception {
    String topic = broker.create(broker.newName(), 1, Map.of("retention.ms", "-1"));
    long noon = Instant.parse("2020-03-01T12:00:00Z").toEpochMilli();
    broker.send(
        IntStream.range(0, 3)
            .mapToObj(
                i ->
                    new ProducerRecord<byte[], byte[]>(
                        topic, 0, noon + i - 1, null, Integer.toString(i).getBytes(UTF_8)))
            .toList());
    for (String start : List.of("earliest", "latest", "2020-03-01T13:00:00+01:00", "2021-01-01")) {
      sql.run(
          "CREATE STREAM \"%s\" (id int) WITH (%s, start = '%1$s')",
          start, broker.options(topic, "csv"));
    }
    broker.send(topic, 0, "3");
    broker.admin().createPartitions(Map.of(topic, NewPartitions.increaseTo(2))).all().get();
    try (KafkaProducer<byte[], byte[]> producer = broker.producer(Map.of())) {
      producer.send(message(topic, 1, null, "4")).get();
    }
    sql.await("0; 1; 2; 3; 4", "SELECT * FROM earliest ORDER BY 1");
    sql.await("3; 4", "SELECT * FROM latest ORDER BY 1");
    sql.await("1; 2; 3; 4", "SELECT * FROM \"2020-03-01T13:00:00+01:00\" ORDER BY 1");
    sql.await("3; 4", "SELECT * FROM \"2021-01-01\" ORDER BY 1");
  }

  @Test
  void lostOffsetsAndARecreatedTopicAreReported() throws Exception {
    String topic = broker.newName();
    assertTrue(
        sql.warning("CREATE STREAM s (id int) WITH (%s)", broker.options(topic, "csv"))
            .contains("does not exist"));
    assertEquals("retrying", sql.text("SELECT status FROM sluice.streams WHERE name = 's'"));
    broker.create(topic, 1, Map.of());
    broker.send(topic, 0, "0");
    sql.await("0", "SELECT * FROM s");

    cutOff();
    broker.send(topic, 0, "1", "2", "3");
    broker
        .admin()
        .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(3)))
        .all()
        .get();
    reconnect();
    sql.await("0; 3", "SELECT * FROM s");
    assertEquals(
        "0:1-2 55000", sql.text("SELECT data->>'_position', code FROM sluice.dead_letters"));

    cutOff();
    broker.admin().deleteTopics(List.of(topic)).all().get();
    broker.create(topic, 1, Map.of());
    try (KafkaProducer<byte[], byte[]> producer = broker.producer(Map.of())) {
      IntStream.range(10, 15)
          .forEach(id -> producer.send(message(topic, 0, null, Integer.toString(id))));
    }
    reconnect();
    sql.await("0; 3; 10; 11; 12; 13; 14", "SELECT * FROM s");
    assertEquals(
        "0:4",
        sql.text(
            "SELECT data->>'_position' FROM sluice.dead_letters WHERE error LIKE '%%created again%%'"));
  }

  @Test
  void logsInOverTlsAndNeverShowsTheSecrets() throws Exception {
    String topic = broker.newTopic(1);
    String options =
        """
        connector = 'kafka', brokers = '%s', topic = '%s', format = 'csv',
        kafka.security.protocol = 'SASL_SSL', kafka.sasl.mechanism = 'PLAIN',
        kafka.ssl.truststore.location = '%s', kafka.ssl.truststore.password = '%s', %s"""
            .formatted(
                broker.secureAddress(),
                topic,
                broker.keyStore(),
                TestBroker.PASSWORD,
                login("wrong-" + TestBroker.PASSWORD));
    sql.run("CREATE STREAM given (id int); INSERT INTO given VALUES (1)");
    assertTrue(
        sql.warning("CREATE SINK k FROM given WITH (%s)", options).contains("could not log in"));
    assertTrue(
        sql.warning("CREATE STREAM s (id int) WITH (%s)", options).contains("could not log in"));
    String shown =
        sql.text(
            """
        SHOW CREATE STREAM s; SHOW CREATE SINK k; SELECT * FROM sluice.sinks; SELECT * FROM sluice.streams;
        SELECT reloptions FROM pg_class WHERE relname = 's'""");
    assertTrue(
        shown.contains("kafka.sasl.jaas.config = '********'")
            && shown.contains("kafka.sasl.mechanism = 'PLAIN'"),
        shown);
    assertFalse(shown.contains(TestBroker.PASSWORD), shown);
    sql.run("ALTER SINK k SET (%1$s); ALTER STREAM s SET (%1$s)", login(TestBroker.PASSWORD));
    sql.await("1", "SELECT * FROM s");
  }

  @Test
  void refusesWhatCannotWork() throws Exception {
    String csv = broker.options(broker.newTopic(1), "csv");
    for (String wrong :
        List.of(
            "colour = 'red'",
            "start = 'soon'",
            "epoch = 'seconds'",
            "header = true",
            "key = 'id'",
            "kafka.isolation.level = 'read_uncommitted'",
            "kafka.fetch.max.bytes = 'many'",
            "kafka.ssl.key.password = '********'",
            "retention = 'long'")) {
      assertEquals(
          "22023", sql.failure("CREATE STREAM s (id int) WITH (%s, %s)", csv, wrong), wrong);
    }
    assertEquals(
        "22023", sql.failure("CREATE STREAM s (id int) WITH (%s)", csv.replace("csv", "avro")));
    assertEquals(
        "22023",
        sql.failure(
            "CREATE STREAM s (id int) WITH (connector = 'kafka', topic = 't', format = 'csv')"));
    assertEquals("0A000", sql.failure("CREATE STREAM s (id int) WITH (connector = 'pulsar')"));
    assertEquals("0A000", sql.failure("CREATE TABLE s (id int) WITH (%s)", csv));
    assertEquals("42701", sql.failure("CREATE STREAM s (_key int) WITH (%s)", csv));
    assertEquals(
        "42P16",
        sql.failure("CREATE STREAM s (a int, b int) WITH (%s)", csv.replace("csv", "raw")));
    sql.run("CREATE STREAM s (id int) WITH (%s); CREATE STREAM plain (id int)", csv);
    for (String write :
        List.of(
            "INSERT INTO s VALUES (1)",
            "COPY s FROM STDIN",
            "INSERT INTO s SELECT * FROM plain",
            "INSERT INTO t SELECT * FROM plain ELSE SIDE OUTPUT odd WHEN id = 1 INTO s")) {
      assertEquals("42809", sql.failure(write), write);
    }
    assertEquals("0A000", sql.failure("ALTER STREAM s SET (topic = 'other')"));
    assertEquals("0A000", sql.failure("ALTER STREAM plain SET (%s)", csv));
    String again = sql.text("SHOW CREATE STREAM s");
    sql.run("DROP STREAM s; " + again.substring("s ".length()));
    assertEquals(again, sql.text("SHOW CREATE STREAM s"));
  }

  private void cutOff() throws Exception {
    sql.run("ALTER STREAM s SET (%s)", broker.shutOut());
    sql.await("t", "SELECT error LIKE 'could not log in%%' FROM sluice.streams WHERE name = 's'");
  }

  private void reconnect() throws SQLException {
    sql.run("ALTER STREAM s SET (%s)", broker.letIn());
  }

  private static String login(String password) {
    return "kafka.sasl.jaas.config = 'org.apache.kafka.common.security.plain.PlainLoginModule required username=\"sluice\" password=\""
        + password
        + "\";'";
  }

  @Test
  void jsonIsReadAsCopyReadsIt() throws Exception {
    String topic = broker.newTopic(1);
    broker.send(
        topic,
        0,
        "{\"orderId\": 3.0, \"at\": \"2026-02-10T12:00:00+02:00\", \"data\": \"AQID\"}",
        "{\"payload\": {\"order_id\": 4}}",
        "{\"at\": \"soon\"}");
    sql.run(
        "CREATE STREAM s (order_id int, at timestamp, data bytea) WITH (%s, bytes = 'base64') ELSE SIDE OUTPUT malformed INTO bad",
        broker.options(topic, "json"));
    sql.await("1 2", "SELECT rows, malformed FROM sluice.partitions");
    assertEquals("3 2026-02-10 10:00:00 \\x010203", sql.text("SELECT * FROM s"));
    assertEquals(
        "envelope; column at",
        sql.text("SELECT substring(_error FROM 'envelope|column at') FROM bad"));
  }
}
