package sluice.benchmarks.measure;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.Measure;
import sluice.sqltests.harness.ScratchPostgres;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.TestServer;

/**
 * Single-row inserts over JDBC, beside PostgreSQL. Both sync every commit, and both are warmed up.
 */
public final class SmallWrites {
  private static final int CONNECTIONS = 32;
  private static final String INSERT =
      "INSERT INTO %s VALUES (?, 'customer-1', -2.50, TIMESTAMP '2025-07-15 10:00:00')";

  private interface Workload {
    List<Figure> run(Bench bench, Engine engine, TestServer server) throws Exception;
  }

  private SmallWrites() {}

  public static List<Measure> measures() {
    return List.of(
        measure(
            "latency", (bench, engine, server) -> latency(bench, engine, server, "latency", "")),
        measure(
            "latency-keyed",
            (bench, engine, server) ->
                latency(bench, engine, server, "latency-keyed", ", PRIMARY KEY (id)")),
        measure("inserts", SmallWrites::inserts));
  }

  private static Measure measure(String name, Workload workload) {
    return new Measure(
        name,
        bench -> {
          List<Figure> figures = new ArrayList<>();
          try (TestServer sluice = bench.sluice()) {
            figures.addAll(workload.run(bench, Engine.SLUICE, sluice));
          }
          if (bench.withPeers()) {
            try (TestServer postgres = ScratchPostgres.durable()) {
              figures.addAll(workload.run(bench, Engine.POSTGRES, postgres));
            }
          }
          return figures;
        });
  }

  /**
   * On Sluice the row reaches the side table through a query; PostgreSQL inserts it there itself.
   */
  private static List<Figure> latency(
      Bench bench, Engine engine, TestServer server, String name, String key) throws SQLException {
    int rounds = Math.toIntExact(bench.scaled(5000));
    double[] millis = new double[2 * rounds];
    boolean routes = engine == Engine.SLUICE;
    try (Connection connection = server.connect()) {
      if (!routes || !key.isEmpty()) {
        Sql.run(connection, "CREATE TABLE invalid_orders (" + Orders.COLUMNS + key + ")");
      }
      if (routes) {
        Sql.run(connection, Orders.STREAM + ";" + Orders.ROUTE);
      }
      try (PreparedStatement insert =
              connection.prepareStatement(INSERT.formatted(routes ? "orders" : "invalid_orders"));
          PreparedStatement select =
              connection.prepareStatement("SELECT id, amount FROM invalid_orders WHERE id = ?")) {
        for (int id = 0; id < millis.length; id++) {
          insert.setLong(1, id);
          select.setLong(1, id);
          long start = System.nanoTime();
          insert.executeUpdate();
          String seen = Sql.text(select.executeQuery());
          millis[id] = 1000 * Figure.since(start);
          Measure.check("the row just inserted", id + " -2.50", seen);
        }
      }
    }
    double[] warm = Arrays.stream(millis).skip(rounds).sorted().toArray();
    return List.of(
        new Figure(name + "-median", engine, warm[rounds / 2], "ms", ""),
        new Figure(name + "-p99", engine, warm[rounds * 99 / 100], "ms", ""));
  }

  private static List<Figure> inserts(Bench bench, Engine engine, TestServer server)
      throws Exception {
    long each = bench.scaled(5000);
    List<Connection> connections = new ArrayList<>();
    try (Connection control = server.connect()) {
      Sql.run(
          control,
          engine == Engine.SLUICE ? Orders.STREAM : "CREATE TABLE orders (" + Orders.COLUMNS + ")");
      while (connections.size() < CONNECTIONS) {
        connections.add(server.connect());
      }
      insertFromAll(connections, 0, each);
      long start = System.nanoTime();
      insertFromAll(connections, each * CONNECTIONS, each);
      double seconds = Figure.since(start);
      long rows = 2 * each * CONNECTIONS;
      Measure.check(
          "rows and distinct ids",
          rows + " " + rows,
          Sql.text(control, "SELECT count(*), count(DISTINCT id) FROM orders"));
      return List.of(Figure.seconds("inserts", engine, seconds, ""));
    } finally {
      for (Connection connection : connections) {
        connection.close();
      }
    }
  }

  private static void insertFromAll(List<Connection> connections, long firstId, long each)
      throws InterruptedException, ExecutionException {
    List<Callable<Long>> writers = new ArrayList<>();
    for (Connection connection : connections) {
      long from = firstId + writers.size() * each;
      writers.add(() -> insert(connection, from, from + each));
    }
    ExecutorService threads = Executors.newFixedThreadPool(writers.size());
    try {
      for (Future<Long> inserted : threads.invokeAll(writers)) {
        Measure.check("rows acknowledged", each, inserted.get());
      }
    } finally {
      threads.shutdown();
    }
  }

  private static long insert(Connection connection, long from, long to) throws SQLException {
    long inserted = 0;
    try (PreparedStatement insert = connection.prepareStatement(INSERT.formatted("orders"))) {
      for (long id = from; id < to; id++) {
        insert.setLong(1, id);
        inserted += insert.executeUpdate();
      }
    }
    return inserted;
  }
}
