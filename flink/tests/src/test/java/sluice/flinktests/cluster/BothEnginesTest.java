package sluice.flinktests.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.InputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import sluice.sqltests.functions.TestJar;
import sluice.sqltests.functions.fixtures.Meet;
import sluice.sqltests.functions.fixtures.Shop;
import sluice.sqltests.functions.fixtures.Tally;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.kafka.Client;
import sluice.sqltests.kafka.TestBroker;

/**
 * The queries of {@code both-engines.sql} read the same topics here and on Flink. After each round
 * of rows, and whatever has happened to the cluster or the server meanwhile, their tables, dead
 * letters and ledgers must be the same.
 */
@ExtendWith({TestBroker.Shared.class, TestCluster.Shared.class})
class BothEnginesTest {
  private static final int PARTITIONS = 4;
  private static final int KEYS = 60;
  private static final int ROWS_A_SEND = 3000;
  private static final LocalDateTime START = LocalDateTime.of(2020, 1, 1, 0, 0);
  private static final List<String> STREAMS = List.of("a", "b");

  private final Random random = new Random(9);
  private final Map<String, String> topics = new HashMap<>();
  private TestBroker broker;
  private ChildServer server;
  private Client sql;
  private int sent;

  @Test
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void theResultsAreTheSame(TestBroker sharedBroker, TestCluster cluster) throws Exception {
    broker = sharedBroker;
    for (String stream : STREAMS) {
      topics.put(stream, broker.newTopic(PARTITIONS));
    }
    server = cluster.newServer();
    try (Client client = new Client(server)) {
      sql = client;
      create();
      send();
      assertSame();

      rescale(onFlink(), 4);
      send();
      assertSame();

      String jobs =
          sql.text("SELECT job_id FROM sluice.queries WHERE engine = 'flink' ORDER BY name");
      send();
      cluster.killTaskManager();
      send();
      sql.restart();
      assertSame();
      assertEquals(
          jobs, sql.text("SELECT job_id FROM sluice.queries WHERE engine = 'flink' ORDER BY name"));
      for (String query : onFlink()) {
        assertEquals("FINISHED RUNNING", cluster.states(query), query);
      }

      send();
      rescale(onFlink().stream().filter(name -> name.matches(".*(hop|join|function)")).toList(), 3);
      send();
      assertSame();
      sql.run("DROP QUERY %s", String.join(", ", onFlink()));
    }
  }

  private void create() throws Exception {
    for (String stream : STREAMS) {
      sql.run(
          "CREATE STREAM %s (id int, k int, v int, ts timestamp, WATERMARK FOR ts AS ts - INTERVAL '2 seconds') WITH (%s)",
          stream, broker.options(topics.get(stream), "csv"));
    }
    sql.run(TestJar.create("tally", Tally.class));
    sql.run(TestJar.create("meet", Meet.class));
    sql.run(TestJar.create("totals", Shop.Totals.class));
    List<String> here = new ArrayList<>();
    List<String> there = new ArrayList<>();
    try (InputStream file =
        getClass().getResourceAsStream("/" + System.getProperty("queries", "both-engines.sql"))) {
      for (String query : new String(file.readAllBytes(), UTF_8).strip().split(";")) {
        here.add(query.replace("$", "here_").replace("{engine}", ""));
        String other =
            query
                .replace("$", "flink_")
                .replace("{engine}", "WITH (engine = 'flink', checkpoint_interval = '3 seconds')");
        (query.contains("{engine}") ? there : here).add(other);
      }
    }
    runAtOnce(there);
    for (String query : here) {
      sql.run("%s", query);
    }
  }

  /** Most rows are a little out of order, some are late, and a few messages are no rows. */
  private void send() throws Exception {
    List<ProducerRecord<byte[], byte[]>> messages = new ArrayList<>();
    for (int id = sent; id < sent + ROWS_A_SEND; id++) {
      for (String stream : STREAMS) {
        int key = random.nextInt(KEYS);
        long behind = random.nextInt(random.nextInt(20) == 0 ? 45_000 : 2000);
        String value = random.nextInt(30) == 0 ? "" : Integer.toString(random.nextInt(12) - 2);
        String row =
            "%d,%d,%s,%s"
                .formatted(id, key, value, START.plus(Duration.ofMillis(id * 70L - behind)));
        messages.add(TestBroker.message(topics.get(stream), key % PARTITIONS, null, row));
        if (random.nextInt(500) == 0) {
          messages.add(TestBroker.message(topics.get(stream), key % PARTITIONS, null, "no row"));
        }
      }
    }
    broker.send(messages);
    sent += ROWS_A_SEND;
  }

  private void assertSame() throws Exception {
    sql.await(
        "",
        "SELECT name, status, error, input, rows_read FROM sluice.queries JOIN sluice.query_inputs ON query = name"
            + " WHERE relation IN ('a', 'b') AND rows_read <> %d",
        sent);
    List<String> questions =
        new ArrayList<>(
            List.of(
                "SELECT replace(query, '$', ''), replace(input, '$', ''), outcome, replace(destination, '$', ''), copied, rows"
                    + " FROM sluice.ledger WHERE starts_with(query, '$')"
                    // How many versions lead to its rows depends on the order among keys.
                    + " AND NOT (query = '$histogram' AND input = 'result')",
                "SELECT replace(query, '$', ''), input, tag, code, error, data FROM sluice.dead_letters WHERE starts_with(query, '$')",
                "SELECT replace(name, '$', ''), watermark FROM sluice.streams WHERE starts_with(name, '$')",
                "SELECT replace(name, '$', ''), status, lag, watermark FROM sluice.queries WHERE starts_with(name, '$')"));
    for (String table :
        sql.text(
                "SELECT substr(table_name, 6) FROM information_schema.tables WHERE starts_with(table_name, 'here_')")
            .split("; ")) {
      questions.add("SELECT * FROM $" + table);
    }
    for (String question : questions) {
      List<String> expected = rows(question.replace("$", "here_"));
      assertNotEquals(List.of(""), expected, question + " tests nothing");
      Client.await("", () -> difference(question, expected, rows(question.replace("$", "flink_"))));
    }
    try (Connection connection = server.connect()) {
      LedgerCheck.assertAddsUp(connection);
    }
  }

  private List<String> rows(String question) throws SQLException {
    return List.of(sql.text("%s", question).split("; "));
  }

  /** A few of the rows that one side has more often than the other. */
  private static String difference(String question, List<String> here, List<String> flink) {
    Map<String, Integer> surplus = new TreeMap<>();
    here.forEach(row -> surplus.merge(row, -1, Integer::sum));
    flink.forEach(row -> surplus.merge(row, 1, Integer::sum));
    surplus.values().removeIf(count -> count == 0);
    return surplus.isEmpty()
        ? ""
        : question + " has on Flink " + surplus.entrySet().stream().limit(12).toList();
  }

  private List<String> onFlink() throws SQLException {
    return rows("SELECT name FROM sluice.queries WHERE engine = 'flink'");
  }

  private void rescale(List<String> queries, int parallelism) throws Exception {
    runAtOnce(
        queries.stream()
            .map(query -> "ALTER QUERY %s SET (parallelism = %d)".formatted(query, parallelism))
            .toList());
  }

  private void runAtOnce(List<String> statements) throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      List<Callable<String>> calls = new ArrayList<>();
      for (String statement : statements) {
        calls.add(
            () -> {
              try (Connection connection = server.connect()) {
                return Sql.text(connection, statement);
              }
            });
      }
      for (Future<String> done : threads.invokeAll(calls)) {
        done.get();
      }
    } finally {
      threads.shutdownNow();
    }
  }
}
