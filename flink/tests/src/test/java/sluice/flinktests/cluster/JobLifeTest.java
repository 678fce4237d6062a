package sluice.flinktests.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.kafka.Client;
import sluice.sqltests.kafka.TestBroker;

/** What the server does with a job from its creation to its end, and what it refuses. */
@ExtendWith({TestBroker.Shared.class, TestCluster.Shared.class})
@Tag("slow")
class JobLifeTest {
  private static final String FLINK = "engine = 'flink', checkpoint_interval = '500 milliseconds'";
  private static final String COLUMNS = "id int, ts timestamp, WATERMARK FOR ts AS ts";

  private TestBroker broker;
  private TestCluster cluster;
  private ChildServer server;
  private Client sql;

  @BeforeEach
  void start(TestBroker sharedBroker, TestCluster sharedCluster) throws SQLException {
    broker = sharedBroker;
    cluster = sharedCluster;
    server = cluster.newServer();
    sql = new Client(server);
  }

  @AfterEach
  void stop() throws SQLException {
    sql.close();
  }

  @Test
  void aJobPausesSurvivesItsCancellationAndLeavesNothingWhenDropped() throws Exception {
    String topic = broker.newTopic(2);
    Set<String> before = returnTopics();
    sql.run("CREATE STREAM events (%s) WITH (%s)", COLUMNS, broker.options(topic, "csv"));
    sql.run(
        "CREATE QUERY life WITH (%s, parallelism = 4) AS INSERT INTO firsts SELECT id FROM events"
            + " QUALIFY row_number() OVER (PARTITION BY id) = 1 ELSE SIDE OUTPUT duplicate INTO repeats",
        FLINK);
    String counts = "SELECT (SELECT count(*) FROM firsts), (SELECT count(*) FROM repeats)";
    broker.send(topic, 0, "1,2020-01-01", "2,2020-01-01", "1,2020-01-01");
    sql.await("2 1", counts);
    sql.await("running flink 4", "SELECT status, engine, parallelism FROM sluice.queries");
    assertEquals("55006", sql.failure("ALTER STREAM events ADD COLUMN note text"));
    assertEquals("22023", sql.failure("ALTER QUERY life SET (parallelism = 25)"));
    assertEquals("0A000", sql.failure("ALTER QUERY life SET (engine = 'local')"));

    sql.run("ALTER QUERY life PAUSE");
    assertEquals("FINISHED", cluster.states("life"));
    broker.send(topic, 1, "2,2020-01-01", "3,2020-01-01");
    sql.run("ALTER STREAM firsts ADD COLUMN note text DEFAULT 'old'");
    sql.restart();
    assertEquals("paused", sql.text("SELECT status FROM sluice.queries"));
    assertEquals("2 1", sql.text(counts));
    sql.run("ALTER QUERY life RESUME");
    sql.await("3 2", counts);

    String job = sql.text("SELECT job_id FROM sluice.queries");
    cluster.call("PATCH", "/jobs/" + job);
    sql.await(
        "failed job " + job + " was cancelled on the cluster",
        "SELECT status, error FROM sluice.queries");
    broker.send(topic, 0, "3,2020-01-01", "4,2020-01-01");
    sql.run("ALTER QUERY life RESUME");
    sql.await("4 3", counts);
    sql.await("kept 4; duplicate 3", "SELECT outcome, rows FROM sluice.ledger");

    sql.run("DROP QUERY life");
    assertEquals("CANCELED CANCELED FINISHED", cluster.states("life"));
    Client.await(before.toString(), () -> returnTopics().toString());
    assertEquals("4 3", sql.text(counts));
  }

  @Test
  void rowsCanStayInKafkaOnBothSides() throws Exception {
    String input = broker.newTopic(1);
    String output = broker.newName();
    broker.send(input, 0, "0,2020-01-01");
    sql.run(
        "CREATE STREAM events (%s) WITH (%s, start = 'latest', copy = 'off') ELSE SIDE OUTPUT malformed INTO bad",
        COLUMNS, broker.options(input, "csv"));
    broker.send(input, 0, "1,2020-01-01", "2,2020-01-01", "rubbish");
    sql.run(
        "CREATE QUERY big WITH (%s, topic.odd = '%s') AS INSERT INTO odd SELECT id FROM events"
            + " ELSE SIDE OUTPUT even WHEN id %% 2 = 0 INTO even",
        FLINK, output);
    sql.run(
        "CREATE QUERY total WITH (%s) AS INSERT INTO counted SELECT count(*) AS n FROM events",
        FLINK);
    sql.run(
        "CREATE QUERY recent WITH (%s, start = 'latest') AS INSERT INTO recent SELECT id FROM events",
        FLINK);
    broker.send(input, 0, "3,2020-01-01");
    sql.await("3", "SELECT n FROM counted");
    sql.await("3", "SELECT id FROM recent");
    sql.await("kept 2; even 1", "SELECT outcome, rows FROM sluice.ledger WHERE query = 'big'");
    sql.run("ALTER QUERY big PAUSE");
    assertEquals(List.of("{\"id\": 1}", "{\"id\": 3}"), broker.read(output));
    assertEquals("0 2", sql.text("SELECT (SELECT count(*) FROM odd), id FROM even"));
    assertEquals("0:3 rubbish", sql.text("SELECT _position, _raw FROM bad"));
    assertEquals("0", sql.text("SELECT rows FROM sluice.streams WHERE name = 'events'"));
    assertEquals("55000", sql.failure("SELECT * FROM events"));
    assertEquals("55000", sql.failure("INSERT INTO here SELECT * FROM events"));
    sql.run("DROP STREAM events CASCADE");
    assertEquals("CANCELED", cluster.states("total"));
  }

  @Test
  void resultsComeBackWithinTheReturnTopicsLimit() throws Exception {
    String topic = broker.newTopic(1);
    Set<String> before = returnTopics();
    broker.send(
        topic,
        0,
        IntStream.range(0, 2000).mapToObj(id -> id + ",2020-01-01").toArray(String[]::new));
    sql.run("CREATE STREAM events (%s) WITH (%s)", COLUMNS, broker.options(topic, "csv"));
    String create =
        "CREATE QUERY capped WITH (%s, max_message_bytes = %d) AS INSERT INTO lines SELECT id || repeat('x', 500) AS line FROM events";
    assertEquals("22023", sql.failure(create, FLINK, 65535));
    sql.run(create, FLINK, 65536);
    sql.await("2000 2000", "SELECT count(*), count(DISTINCT line) FROM lines");
    Set<String> made = returnTopics();
    made.removeAll(before);
    ConfigResource returned = new ConfigResource(ConfigResource.Type.TOPIC, made.iterator().next());
    assertEquals(
        "65536",
        broker
            .admin()
            .describeConfigs(List.of(returned))
            .all()
            .get()
            .get(returned)
            .get("max.message.bytes")
            .value());
    sql.run("DROP QUERY capped");
  }

  @Test
  void timeGoesOnWithoutAnIdlePartition() throws Exception {
    String topic = broker.newTopic(2);
    sql.run(
        "CREATE STREAM events (%s) WITH (%s, idle_timeout = '1 second')",
        COLUMNS, broker.options(topic, "csv"));
    broker.send(topic, 0, "1,2020-01-01 10:00", "2,2020-01-01 12:00");
    sql.run(
        "CREATE QUERY idle WITH (%s, parallelism = 3) AS INSERT INTO hours SELECT window_end, id, count(*) AS n"
            + " FROM TUMBLE(events, ts, INTERVAL '1 hour') GROUP BY window_start, window_end, id"
            + " ELSE SIDE OUTPUT late INTO too_late",
        FLINK);
    sql.await("2020-01-01 11:00:00 1 1", "SELECT * FROM hours");
    broker.send(topic, 1, "1,2020-01-01 10:30");
    sql.await("1", "SELECT id FROM too_late");
    assertEquals("1", sql.text("SELECT sum(n) FROM hours"));
    sql.run("DROP QUERY idle");
  }

  @Test
  void aFailureOnTheClusterShowsItsCauseAndHarmsNoTaskManager() throws Exception {
    List<Long> taskManagers = cluster.taskManagers();
    String topic = broker.newTopic(1);
    sql.run("CREATE STREAM events (%s) WITH (%s)", COLUMNS, broker.options(topic, "csv"));
    String narrow = broker.create(broker.newName(), 1, Map.of("max.message.bytes", "100"));
    sql.run(
        "CREATE QUERY wide WITH (%s, topic.lines = '%s') AS INSERT INTO lines SELECT repeat('x', id) AS line FROM events",
        FLINK, narrow);
    broker.send(topic, 0, Collections.nCopies(50, "300000,2020-01-01").toArray(String[]::new));
    sql.await(
        "retrying t",
        "SELECT status, error LIKE '%%larger than the max message size%%' FROM sluice.queries");
    sql.run("DROP QUERY wide");
    assertEquals("CANCELED", cluster.states("wide"));
    assertEquals(taskManagers, cluster.taskManagers());
  }

  @Test
  void whatCannotRunThereIsRefusedAndLeavesNothing() throws Exception {
    String options = broker.options(broker.newTopic(1), "csv");
    Set<String> before = returnTopics();
    sql.run("CREATE STREAM events (%s) WITH (%s)", COLUMNS, options);
    sql.run("CREATE STREAM lost (id int) WITH (%s)", broker.options(broker.newName(), "csv"));
    sql.run("CREATE STREAM plain (id int); CREATE TABLE keyed (id int PRIMARY KEY)");
    String create = "CREATE QUERY refused WITH (engine = 'flink'%s) AS INSERT INTO %s";
    String copy = "made SELECT id FROM events";
    assertEquals("0A000", sql.failure(create, "", "made SELECT id FROM plain"));
    assertEquals(
        "0A000", sql.failure(create, "", "made SELECT id FROM events JOIN keyed USING (id)"));
    assertEquals("0A000", sql.failure(create, "", "keyed SELECT id FROM events"));
    assertEquals("42704", sql.failure(create, "", "made SELECT id FROM lost"));
    assertEquals("22023", sql.failure(create, ", topic.other = 't'", copy));
    assertEquals("22023", sql.failure(create, ", topic.made = 'no topic'", copy));
    assertEquals("22023", sql.failure(create, ", parallelism = 4, max_parallelism = 2", copy));
    assertEquals("22023", sql.failure(create, ", checkpoint_interval = '1 hour'", copy));
    assertEquals(
        "22023",
        sql.failure("CREATE QUERY here WITH (max_parallelism = 2) AS INSERT INTO %s", copy));
    assertLeftNothing(sql);

    // The server's own port answers, but not as Flink does. Once that server is gone, nothing does.
    try (Client astray = new Client(TestCluster.newServer("http://127.0.0.1:" + server.port()))) {
      astray.run("CREATE STREAM events (%s) WITH (%s)", COLUMNS, options);
      assertEquals("08006", astray.failure(create, "", copy));
      server.kill();
      assertEquals("08006", astray.failure(create, "", copy));
      assertLeftNothing(astray);
    }
    try (Client alone = new Client(new ChildServer())) {
      alone.run("CREATE STREAM events (%s) WITH (%s)", COLUMNS, options);
      assertEquals("55000", alone.failure(create, "", copy));
      assertLeftNothing(alone);
    }
    assertEquals("", cluster.states("refused"));
    assertEquals(before, returnTopics());
  }

  private static void assertLeftNothing(Client client) throws SQLException {
    assertEquals("", client.text("SELECT name FROM sluice.queries"));
    assertEquals("42P01", client.failure("SELECT * FROM made"));
  }

  private Set<String> returnTopics() throws ExecutionException, InterruptedException {
    Set<String> topics = new TreeSet<>(broker.admin().listTopics().names().get());
    topics.removeIf(topic -> !topic.startsWith("sluice-"));
    return topics;
  }
}
