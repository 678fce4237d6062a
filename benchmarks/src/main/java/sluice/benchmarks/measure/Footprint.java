package sluice.benchmarks.measure;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.LaunchedServer;
import sluice.benchmarks.run.Measure;
import sluice.benchmarks.run.SqlClient;
import sluice.benchmarks.run.SqlQuery;
import sluice.sqltests.harness.Sql;

/** What large state and idle queries cost in memory, start-up and processor time. */
public final class Footprint {
  private static final SqlQuery DEDUPLICATE =
      new SqlQuery(
          "dedup",
          "CREATE STREAM events (id bigint)",
          "CREATE TABLE events (id BIGINT) WITH ('connector' = 'lines')",
          """
      -- reads: events
      -- flink: PARTITION BY id => PARTITION BY id ORDER BY PROCTIME()
      INSERT INTO results
      SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY id) AS place FROM events) r WHERE place = 1;""");

  private Footprint() {}

  public static List<Measure> measures() {
    return List.of(
        new Measure("dedup", Footprint::deduplicate),
        new Measure("restart", Footprint::restart),
        new Measure("idle", Footprint::idle));
  }

  /** The keys are in no order, and each tenth one is followed by a repeat of any earlier key. */
  private static List<Figure> deduplicate(Bench bench) throws IOException, SQLException {
    long keys = bench.scaled(50_000_000);
    SplittableRandom random = new SplittableRandom(1);
    Path input =
        bench.input(
            "dedup",
            "events",
            keys,
            number ->
                scatter(number)
                    + (number % 10 == 9 ? "\n" + scatter(random.nextLong(number)) : ""));
    List<Figure> figures = new ArrayList<>();
    LaunchedServer server = bench.sluice("-Xmx512m");
    try (SqlClient sluice = new SqlClient(server)) {
      double seconds = DEDUPLICATE.time(sluice, input);
      figures.add(
          new Figure("dedup-resident", Engine.SLUICE, server.peakResidentBytes() / 1e9, "GB", ""));
      Measure.check("distinct keys", keys, sluice.count("results"));
      figures.add(DEDUPLICATE.result(sluice, seconds));
    }
    if (bench.withPeers()) {
      figures.add(DEDUPLICATE.onFlink(bench.flink(), Engine.FLINK_ROCKSDB, input));
    }
    return figures;
  }

  /** Multiplying by an odd number gives each number of 63 bits another of its own. */
  private static long scatter(long number) {
    return number * 0x9E3779B97F4A7C15L & Long.MAX_VALUE;
  }

  private static List<Figure> restart(Bench bench) throws IOException, SQLException {
    List<Figure> figures = new ArrayList<>(restart(bench, "restart-empty", 1).subList(0, 1));
    figures.addAll(restart(bench, "restart-full", bench.scaled(5_500_000)));
    return figures;
  }

  /**
   * The time from the launch after a crash until the query has used its state, and that state's
   * size.
   */
  private static List<Figure> restart(Bench bench, String name, long keys)
      throws IOException, SQLException {
    LongFunction<String> key = number -> Orders.letters(new SplittableRandom(number), 200);
    Path input = bench.input("restart", "events", keys, number -> number + "," + key.apply(number));
    LaunchedServer server = bench.sluice();
    try (SqlClient before = new SqlClient(server)) {
      before.run(
          """
          CREATE STREAM events (id bigint, token text);
          INSERT INTO firsts SELECT id FROM events QUALIFY row_number() OVER (PARTITION BY token) = 1
          ELSE SIDE OUTPUT duplicate INTO repeats""");
      before.load("events", input);
      Measure.check("distinct keys", keys, before.count("firsts"));
      double bytes = Double.parseDouble(before.run("SELECT state_bytes FROM sluice.queries"));
      server.restart();
      try (Connection after = server.connect()) {
        Measure.check(
            "the repeat",
            -1,
            Sql.text(
                after,
                "INSERT INTO events VALUES (-1, '" + key.apply(0) + "'); SELECT id FROM repeats"));
        return List.of(
            Figure.seconds(name, Engine.SLUICE, server.secondsSinceLaunch(), ""),
            new Figure(name + "-state", Engine.SLUICE, bytes / 1e9, "GB", ""));
      }
    }
  }

  /** Each query holds an open window. The first wait lets the JVM finish compiling. */
  private static List<Figure> idle(Bench bench) throws SQLException, InterruptedException {
    int queries = 100;
    LaunchedServer server = bench.sluice();
    try (SqlClient sluice = new SqlClient(server)) {
      sluice.run(Orders.STREAM);
      for (int query = 0; query < queries; query++) {
        sluice.run(Orders.window("totals_" + query, "late_" + query));
      }
      sluice.run("INSERT INTO orders VALUES (1, 'customer-1', 2.50, '2025-07-15 10:00:00')");
      Thread.sleep(bench.scaled(10_000));
      double used = server.processorSeconds();
      long start = System.nanoTime();
      Thread.sleep(bench.scaled(30_000));
      double percent = 100 * (server.processorSeconds() - used) / Figure.since(start);
      Measure.check(
          "queries up to date",
          queries,
          sluice.count("sluice.queries WHERE status = 'running' AND lag = 0"));
      return List.of(new Figure("idle", Engine.SLUICE, percent, "% of a core", ""));
    }
  }
}
