package sluice.sqltests.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.resource.Resource;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import sluice.database.connect.SinkProgress;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.TestServer;
import sluice.storage.Commit;
import sluice.storage.LogTail;
import sluice.storage.RecordKind;
import sluice.storage.Store;

/** Sinks, as a consumer of committed messages sees them. */
class SinkTest extends KafkaTest {
  private final EmbeddedServer server = new EmbeddedServer();

  @Override
  TestServer server() {
    return server;
  }

  /** The sink's own record is put back, as a crash between Kafka's commit and its own leaves it. */
  @Test
  void whatKafkaCommittedIsNotSentAgain() throws Exception {
    String topic = broker.newTopic(1);
    sql.run(
        "CREATE STREAM s (id int); CREATE SINK k FROM s WITH (%s); INSERT INTO s VALUES (1), (2)",
        broker.options(topic, "csv"));
    sql.awaitSinks();
    sql.reconnectAfter(
        () ->
            server.restart(
                data -> {
                  try (Store store = new Store(data);
                      Commit commit = store.begin()) {
                    long sink = store.latest().records(RecordKind.SINK).keySet().iterator().next();
                    new SinkProgress(0, null, LogTail.EMPTY.start(), 0, 0, null)
                        .write(commit, sink);
                    commit.apply();
                  }
                }));
    sql.run("INSERT INTO s VALUES (3)");
    sql.awaitSinks();
    assertEquals("3", sql.text("SELECT sent FROM sluice.sinks"));
    assertEquals(List.of("1", "2", "3"), broker.read(topic));
  }

  @Test
  void sendsStreamsAndSideTablesInEachFormat() throws Exception {
    String json = broker.newName();
    String csv = broker.newName();
    String raw = broker.newName();
    sql.run(
        """
        CREATE STREAM s (id bigint, note text);
        INSERT INTO main SELECT * FROM s ELSE SIDE OUTPUT odd WHEN id %% 2 = 1 INTO odds;
        INSERT INTO s VALUES (1, 'a,"b"'), (2, NULL)""");
    sql.run("CREATE SINK j FROM odds WITH (%s)", broker.options(json, "json"));
    sql.run("CREATE SINK c FROM s WITH (%s, key = 'id')", broker.options(csv, "csv"));
    sql.run(
        "CREATE SINK r FROM s WITH (%s, key = 'id', start = 'latest')", broker.options(raw, "raw"));
    sql.run(
        "ALTER STREAM s ADD COLUMN more int; INSERT INTO s VALUES (3, 'é', 0); DROP SINK j, c, r");
    assertEquals(
        List.of("{\"id\": 1, \"note\": \"a,\\\"b\\\"\"}", "{\"id\": 3, \"note\": \"é\"}"),
        broker.read(json));
    assertEquals(List.of("1=1,\"a,\"\"b\"\"\"", "2=2,", "3=3,é"), broker.read(csv));
    assertEquals(List.of("3=é"), broker.read(raw));
  }

  @Test
  void aTableGoesAsUpsertsAndTombstones() throws Exception {
    String rows = broker.newName();
    String totals = broker.newName();
    String count = broker.newName();
    sql.run(
        """
        CREATE TABLE t (id int PRIMARY KEY, kind text); INSERT INTO t VALUES (1, 'a'), (2, 'b');
        CREATE MATERIALIZED VIEW kinds AS SELECT kind, count(*) AS n FROM t GROUP BY kind;
        CREATE MATERIALIZED VIEW size AS SELECT count(*) AS n FROM t""");
    sql.run("CREATE SINK a FROM t WITH (%s)", broker.options(rows, "csv"));
    sql.run("CREATE SINK b FROM kinds WITH (%s)", broker.options(totals, "json"));
    sql.run("CREATE SINK c FROM size WITH (%s)", broker.options(count, "csv"));
    sql.run("UPDATE t SET kind = 'a' WHERE id = 2");
    sql.restart();
    sql.run("UPDATE t SET id = 3 WHERE id = 1; DELETE FROM t WHERE id = 2; DROP TABLE t CASCADE");
    assertEquals(
        List.of("1=1,a", "2=2,b", "2=2,a", "1=null", "3=3,a", "2=null"), broker.read(rows));
    assertEquals(Map.of("{\"kind\": \"a\"}", "{\"n\": 1, \"kind\": \"a\"}"), compacted(totals));
    assertFalse(broker.read(totals).contains("{\"kind\": \"a\"}=null"));
    assertEquals(Map.of("1", "1"), compacted(count));
  }

  @Test
  void aRefusedRowIsADeadLetterAndItsNeighboursArrive() throws Exception {
    String small = broker.create(broker.newName(), 1, Map.of("max.message.bytes", "2000"));
    String keyed = broker.create(broker.newName(), 1, Map.of("cleanup.policy", "compact"));
    String letters = broker.create(broker.newName(), 1, Map.of("max.message.bytes", "2000"));
    sql.run(
        """
        CREATE STREAM s (id int, body text);
        INSERT INTO s VALUES (1, 'a'), (2, repeat('x', 3000)), (3, 'c'), (4, repeat('x', 2000000)), (5, repeat('x', 3000)), (6, 'f');
        CREATE STREAM k (id int, body text); INSERT INTO k VALUES (1, 'a'), (NULL, 'b'), (3, 'c')""");
    sql.run("CREATE SINK small FROM s WITH (%s)", broker.options(small, "csv"));
    sql.run("CREATE SINK keyed FROM k WITH (%s, key = 'id')", broker.options(keyed, "raw"));
    sql.awaitSinks();
    assertEquals(List.of("1,a", "3,c", "6,f"), broker.read(small));
    assertEquals(List.of("1=a", "3=c"), broker.read(keyed));
    assertEquals(
        "keyed k 22000 null; small s 54000 2; small s 54000 4; small s 54000 5",
        sql.text("SELECT query, input, code, data->>'id' FROM sluice.dead_letters ORDER BY 1, 4"));

    // What a sink of the dead letters fails on is stored, and does not come round again.
    sql.run(
        "CREATE SINK letters FROM sluice.dead_letters WITH (%s)", broker.options(letters, "json"));
    sql.awaitSinks();
    assertEquals(
        "small 3 3; keyed 2 1; letters 1 3",
        sql.text("SELECT name, sent, refused FROM sluice.sinks"));
    assertEquals("7", sql.text("SELECT count(*) FROM sluice.dead_letters"));
  }

  @Test
  void aRowIsTooLargeOnlyIfItsTopicSaysSo() throws Exception {
    String compressed = broker.newTopic(1);
    String raised = broker.newTopic(1);
    String secretlyWide =
        broker.create(broker.newName(), 1, Map.of("max.message.bytes", "3000000"));
    String secretlyNarrow = broker.create(broker.newName(), 1, Map.of("max.message.bytes", "2000"));
    sql.run("CREATE STREAM s (id int, body text); INSERT INTO s VALUES (1, 'a')");
    sql.run(
        "CREATE SINK compressed FROM s WITH (%s, kafka.compression.type = 'gzip')",
        broker.options(compressed, "csv"));
    sql.run("CREATE SINK raised FROM s WITH (%s)", broker.options(raised, "csv"));
    for (String topic : List.of(secretlyWide, secretlyNarrow)) {
      broker.allow(ResourceType.TOPIC, topic, AclOperation.WRITE, AclOperation.READ);
    }
    sql.run("CREATE SINK wide FROM s WITH (%s)", broker.userOptions(secretlyWide, "csv"));
    sql.run("CREATE SINK narrow FROM s WITH (%s)", broker.userOptions(secretlyNarrow, "csv"));
    sql.awaitSinks();
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, raised);
    ConfigEntry limit = new ConfigEntry("max.message.bytes", "3000000");
    broker
        .admin()
        .incrementalAlterConfigs(
            Map.of(resource, List.of(new AlterConfigOp(limit, AlterConfigOp.OpType.SET))))
        .all()
        .get();
    Client.await(
        limit.value(),
        () ->
            broker
                .admin()
                .describeConfigs(List.of(resource))
                .all()
                .get()
                .get(resource)
                .get(limit.name())
                .value());

    sql.run(
        "INSERT INTO s VALUES (2, repeat('x', 2000000)), (3, 'c'), (4, repeat('x', 4000000)), (5, repeat('x', 1500)), (6, repeat('x', 1500))");
    sql.awaitSinks();
    assertEquals(
        "narrow 54000 2; narrow 54000 4; raised 54000 4; wide 54000 4",
        sql.text("SELECT query, code, data->>'id' FROM sluice.dead_letters ORDER BY 1, 3"));
    assertEquals(
        List.of("123456", "12356", "12356", "1356"),
        Stream.of(compressed, raised, secretlyWide, secretlyNarrow)
            .map(
                topic ->
                    broker.read(topic).stream()
                        .map(row -> row.substring(0, 1))
                        .collect(Collectors.joining()))
            .toList());
  }

  @Test
  void aMissingRightIsNamed() throws Exception {
    String topic = broker.newTopic(1);
    broker.allow(ResourceType.TOPIC, topic, AclOperation.WRITE);
    sql.run(
        "CREATE STREAM s (id int); INSERT INTO s VALUES (1); CREATE SINK k FROM s WITH (%s)",
        broker.userOptions(topic, "csv"));
    sql.await(
        "retrying t",
        "SELECT status, error LIKE '%%needs Write and Read on its topic%%' FROM sluice.sinks");
    broker.allow(ResourceType.TOPIC, topic, AclOperation.READ);
    sql.awaitSinks();
    assertEquals(List.of("1"), broker.read(topic));
  }

  @Test
  void aDeletedTopicIsNoticedWithoutARowToSend() throws Exception {
    String topic = broker.newTopic(1);
    // The user may not create it again.
    broker.allow(ResourceType.CLUSTER, Resource.CLUSTER_NAME, AclOperation.DESCRIBE);
    broker.allow(ResourceType.TOPIC, topic, AclOperation.WRITE, AclOperation.READ);
    sql.run(
        "CREATE STREAM s (id int); INSERT INTO s VALUES (1), (2); CREATE SINK k FROM s WITH (%s)",
        broker.userOptions(topic, "csv"));
    sql.awaitSinks();
    broker.admin().deleteTopics(List.of(topic)).all().get();
    sql.await("retrying t", "SELECT status, error LIKE '%%does not exist%%' FROM sluice.sinks");
    sql.restart();
    broker.create(topic, 1, Map.of());
    sql.run("INSERT INTO s VALUES (3)");
    sql.awaitSinks();
    assertEquals(List.of("3"), broker.read(topic));
    assertEquals(
        "k 55000 2", sql.text("SELECT query, code, data->>'sent' FROM sluice.dead_letters"));
  }

  @Test
  void refusesWhatCannotWork() throws Exception {
    String csv = broker.options(broker.newName(), "csv");
    sql.run("CREATE TABLE t (id int PRIMARY KEY, a int, b int); CREATE VIEW v AS SELECT 1");
    assertEquals("42P01", sql.failure("CREATE SINK k FROM nothing WITH (%s)", csv));
    assertEquals("42809", sql.failure("CREATE SINK k FROM v WITH (%s)", csv));
    assertEquals("22023", sql.failure("CREATE SINK k FROM t"));
    assertEquals("22023", sql.failure("CREATE SINK k FROM t WITH (%s, start = '2020-01-01')", csv));
    assertEquals("22023", sql.failure("CREATE SINK k FROM t WITH (%s, kafka.acks = 0)", csv));
    assertEquals("42703", sql.failure("CREATE SINK k FROM t WITH (%s, key = 'c')", csv));
    assertEquals("42P17", sql.failure("CREATE SINK k FROM t WITH (%s, key = 'a')", csv));
    assertEquals("42P17", sql.failure("CREATE SINK k FROM t WITH (%s)", csv.replace("csv", "raw")));
    assertEquals("42704", sql.failure("DROP SINK k"));
    sql.run(
        "CREATE SINK k FROM t WITH (%1$s); CREATE SINK IF NOT EXISTS k FROM t WITH (%1$s)", csv);
    assertEquals("42710", sql.failure("CREATE SINK k FROM t WITH (%s)", csv));
    assertEquals("2BP01", sql.failure("DROP TABLE t"));
    assertEquals("0A000", sql.failure("ALTER SINK k SET (topic = 'other')"));
    assertTrue(sql.text("SHOW SINKS").startsWith("k running t topic-"));
    sql.run("DROP SINK k; DROP SINK IF EXISTS k; DROP TABLE t");
  }

  private Map<String, String> compacted(String topic) {
    Map<String, String> latest = new HashMap<>();
    broker.read(topic, message -> latest.compute(message.key(), (key, old) -> message.value()));
    return latest;
  }
}
