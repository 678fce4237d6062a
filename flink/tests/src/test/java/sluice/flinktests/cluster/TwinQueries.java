package sluice.flinktests.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.ProducerRecord;
import sluice.sqltests.functions.TestJar;
import sluice.sqltests.functions.fixtures.Meet;
import sluice.sqltests.functions.fixtures.Shop;
import sluice.sqltests.functions.fixtures.Tally;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;
import sluice.sqltests.kafka.Client;
import sluice.sqltests.kafka.TestBroker;

/**
 * Queries that read the topics {@code a} and {@code b} twice: on the server, under names that start
 * with {@code here_}, and on Flink, under {@code flink_}.
 */
final class TwinQueries {
  private static final int PARTITIONS = 4;
  private static final int KEYS = 60;
  private static final LocalDateTime START = LocalDateTime.of(2020, 1, 1, 0, 0);
  private static final List<String> STREAMS = List.of("a", "b");

  private final TestBroker broker;
  private final TestServer server;
  private final Client sql;
  private int sent;

  /** Each topic already has {@code sent} rows. */
  TwinQueries(TestBroker broker, TestServer server, Client sql, int sent) {
    this.broker = broker;
    this.server = server;
    this.sql = sql;
    this.sent = sent;
  }

  /** Creates the topics, their streams, and the queries of some resources. */
  void create(String... files) throws Exception {
    for (String stream : STREAMS) {
      sql.run(
          "CREATE STREAM %s (id int, k int, v int, ts timestamp, WATERMARK FOR ts AS ts - INTERVAL '2 seconds') WITH (%s)",
          stream, broker.options(broker.create(stream, PARTITIONS, Map.of()), "csv"));
    }
    sql.run(TestJar.create("tally", Tally.class));
    sql.run(TestJar.create("meet", Meet.class));
    sql.run(TestJar.create("totals", Shop.Totals.class));
    List<String> here = new ArrayList<>();
    List<String> there = new ArrayList<>();
    for (String file : files) {
      for (String query : read(file).split(";")) {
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
  void send(int rows) throws Exception {
    Random random = new Random(9 + sent);
    List<ProducerRecord<byte[], byte[]>> messages = new ArrayList<>();
    for (int id = sent; id < sent + rows; id++) {
      for (String stream : STREAMS) {
        int key = random.nextInt(KEYS);
        long behind = random.nextInt(random.nextInt(20) == 0 ? 45_000 : 2000);
        String value = random.nextInt(30) == 0 ? "" : Integer.toString(random.nextInt(12) - 2);
        String row =
            "%d,%d,%s,%s"
                .formatted(id, key, value, START.plus(Duration.ofMillis(id * 70L - behind)));
        messages.add(TestBroker.message(stream, key % PARTITIONS, null, row));
        if (random.nextInt(500) == 0) {
          messages.add(TestBroker.message(stream, key % PARTITIONS, null, "no row"));
        }
      }
    }
    broker.send(messages);
    sent += rows;
  }

  /** Waits until some queries have read every row of the topics. */
  void awaitRead(List<String> queries) throws Exception {
    sql.await(
        "",
        "SELECT name, status, error, input, rows_read FROM sluice.queries JOIN sluice.query_inputs ON query = name"
            + " WHERE relation IN ('a', 'b') AND rows_read <> %d AND name IN ('%s')",
        sent,
        String.join("', '", queries));
  }

  /** Their tables, dead letters and ledgers must become the same. */
  void assertSame() throws Exception {
    awaitRead(rows("SELECT name FROM sluice.queries"));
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

  List<String> onFlink() throws SQLException {
    return rows("SELECT name FROM sluice.queries WHERE engine = 'flink'");
  }

  /** Does the same to some queries at once, as in {@code PAUSE}. */
  void alter(List<String> queries, String action) throws Exception {
    runAtOnce(queries.stream().map(query -> "ALTER QUERY " + query + " " + action).toList());
  }

  private static String read(String resource) throws IOException {
    try (InputStream file = TwinQueries.class.getResourceAsStream("/" + resource)) {
      return new String(file.readAllBytes(), UTF_8).strip();
    }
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
