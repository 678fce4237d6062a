package sluice.benchmarks.measure;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.Flink;
import sluice.benchmarks.run.Measure;
import sluice.benchmarks.run.SqlClient;
import sluice.sqltests.harness.Daemon;
import sluice.sqltests.harness.TempFolder;

/**
 * Queries with {@code engine = 'flink'} beside the same jobs written by hand, from one topic, each
 * on a fresh cluster.
 */
public final class HostedJobs {
  private static final long ROWS = 16_000_000;
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final List<String> ROUTE_OUTPUTS =
      List.of("main", "invalid_orders", "late_orders");

  private final Bench bench;
  private final String brokers;
  private final long rows;

  /** Checks what a query has made, on the server that has it. */
  private interface Check {
    void run(SqlClient sluice) throws SQLException;
  }

  private HostedJobs(Bench bench, String brokers) {
    this.bench = bench;
    this.brokers = brokers;
    rows = bench.scaled(ROWS);
  }

  public static List<Measure> measures() {
    return List.of(
        new Measure(
            "hosted",
            bench -> {
              try (Daemon broker =
                  new Daemon(
                      bench.root().resolve("dev/kafka").toString(), "0", "num.partitions=4")) {
                return new HostedJobs(bench, broker.address()).run();
              }
            }));
  }

  private List<Figure> run() throws IOException, SQLException {
    fillTopic();
    String inKafka =
        ROUTE_OUTPUTS.stream()
            .map(name -> ", topic.%s = 'hosted-%1$s'".formatted(name))
            .collect(Collectors.joining());
    List<Figure> figures = new ArrayList<>();
    figures.add(hosted("route", inKafka, Orders.ROUTE, sluice -> checkRoute(sluice, "hosted-")));
    figures.add(hosted("window", "", Orders.window("main", "late_orders"), this::checkWindow));
    if (bench.withPeers()) {
      figures.add(byHand("route"));
      figures.add(byHand("window"));
      try (SqlClient sluice = new SqlClient(bench.sluice())) {
        checkRoute(sluice, "route-");
        long totalled = sum(sluice, "window-main", "split_part(line, E'\\t', 3)::bigint");
        Measure.check(
            "orders in windows or late", rows, totalled + sum(sluice, "window-late_orders", "1"));
      }
    }
    return figures;
  }

  private void fillTopic() throws IOException, SQLException {
    try (SqlClient sluice = new SqlClient(bench.sluice())) {
      // As text, a time keeps the one layout that the hand-written jobs can parse.
      sluice.run("CREATE STREAM orders (" + Orders.COLUMNS.replace("timestamp", "text") + ")");
      sluice.load("orders", Orders.input(bench, rows, Orders.CUSTOMERS));
      sluice.run("CREATE SINK feed FROM orders WITH (" + topic("orders", "csv") + ")");
      await(sluice, "0", "SELECT lag FROM sluice.sinks");
    }
  }

  /**
   * The clock runs from when the cluster has the job until its last checkpoint's results are
   * stored.
   */
  private Figure hosted(String kind, String options, String query, Check check)
      throws IOException, SQLException {
    try (Daemon cluster = cluster();
        SqlClient sluice = new SqlClient(bench.sluiceWith(cluster.address()))) {
      sluice.run(Orders.STREAM + " WITH (" + topic("orders", "csv") + ", copy = 'off')");
      sluice.run(
          "CREATE QUERY q WITH (engine = 'flink', parallelism = %d%s) AS %s"
              .formatted(Flink.cores(), options, query));
      long start = System.nanoTime();
      await(sluice, Long.toString(rows), "SELECT rows_read FROM sluice.query_inputs");
      Figure figure = Figure.seconds("hosted-" + kind, Engine.SLUICE, Figure.since(start), "");
      sluice.run("ALTER QUERY q PAUSE");
      check.run(sluice);
      return figure;
    }
  }

  private Figure byHand(String kind) throws IOException {
    try (Daemon cluster = cluster();
        TempFolder work = TempFolder.create()) {
      double seconds =
          bench
              .flink()
              .run(
                  "orders.TopicJob",
                  work.path(),
                  Engine.FLINK_HEAP,
                  Flink.cores(),
                  List.of(cluster.address(), brokers, kind));
      return Figure.seconds("hosted-" + kind, Engine.FLINK_HEAP, seconds, "");
    }
  }

  private void checkRoute(SqlClient sluice, String prefix) throws SQLException {
    long routed = 0;
    for (String output : ROUTE_OUTPUTS) {
      routed += sum(sluice, prefix + output, "1");
    }
    Measure.check("orders in the topics", rows, routed);
  }

  /** The same query on the server must give the same rows. */
  private void checkWindow(SqlClient sluice) throws SQLException {
    UnaryOperator<String> onCopy = sql -> sql.replaceAll("\\borders\\b", "copied");
    sluice.run(onCopy.apply(Orders.STREAM) + " WITH (" + topic("orders", "csv") + ")");
    sluice.run(onCopy.apply(Orders.window("local_main", "local_late_orders")));
    await(sluice, Long.toString(rows), "SELECT rows FROM sluice.streams WHERE name = 'copied'");
    for (String output : List.of("main", "late_orders")) {
      Measure.check(
          output,
          sluice.digest("SELECT * FROM local_" + output),
          sluice.digest("SELECT * FROM " + output));
    }
  }

  /** The sum of a value over the messages of a topic. */
  private long sum(SqlClient sluice, String topic, String value) throws SQLException {
    sluice.run("CREATE STREAM lines (line text) WITH (" + topic(topic, "raw") + ")");
    await(sluice, "0", "SELECT lag FROM sluice.streams WHERE name = 'lines'");
    long sum = Long.parseLong(sluice.run("SELECT coalesce(sum(" + value + "), 0) FROM lines"));
    sluice.run("DROP STREAM lines");
    return sum;
  }

  private Daemon cluster() throws IOException {
    return new Daemon(
        bench.root().resolve("dev/flink").toString(),
        "0",
        "taskmanager.numberOfTaskSlots=" + (Flink.cores() + 1) / 2);
  }

  private String topic(String name, String format) {
    return "connector = 'kafka', brokers = '%s', topic = '%s', format = '%s'"
        .formatted(brokers, name, format);
  }

  /** Fails if a query or a connector reports an error meanwhile. */
  private static void await(SqlClient sluice, String expected, String question)
      throws SQLException {
    for (int look = 1; !sluice.run(question).equals(expected); look++) {
      LockSupport.parkNanos(POLL_NANOS);
      if (look % 100 == 0) {
        for (String table : List.of("queries", "streams", "sinks")) {
          Measure.check(
              "errors",
              "",
              sluice.run("SELECT error FROM sluice." + table + " WHERE error IS NOT NULL"));
        }
      }
    }
  }
}
