package sluice.benchmarks.measure;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Digest;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.Flink;
import sluice.benchmarks.run.Measure;
import sluice.benchmarks.run.SqlClient;
import sluice.sqltests.harness.TempFolder;

/** Routing and windows with side outputs, beside the same jobs on Flink's DataStream API. */
public final class SideOutputJobs {
  /** Flink's jobs hold amounts as cents and times as milliseconds. */
  private static final String ORDER =
      "id, customer, (amount * 100)::bigint, (extract(epoch FROM ts) * 1000)::bigint";

  private static final String TOTAL =
      "(extract(epoch FROM window_start) * 1000)::bigint, customer, n, (total * 100)::bigint";
  private static final Job ROUTE =
      new Job("route", Orders.ROUTE, ORDER, List.of("main", "invalid_orders", "late_orders"));
  private static final Job WINDOW =
      new Job(
          "window", Orders.window("main", "late_orders"), TOTAL, List.of("main", "late_orders"));

  private record Job(String kind, String query, String mainColumns, List<String> outputs) {}

  private SideOutputJobs() {}

  public static List<Measure> measures() {
    return List.of(
        measure("route", ROUTE, Orders.CUSTOMERS, Engine.FLINK_HEAP),
        measure("window", WINDOW, Orders.CUSTOMERS, Engine.FLINK_HEAP, Engine.FLINK_ROCKSDB),
        measure("window-million", WINDOW, 1_000_000, Engine.FLINK_HEAP));
  }

  private static Measure measure(String name, Job job, int customers, Engine... peers) {
    return new Measure(
        name,
        bench -> {
          long rows = bench.scaled(Orders.ROWS);
          Path input = Orders.input(bench, rows, customers);
          List<Figure> figures = new ArrayList<>(List.of(onSluice(bench, name, job, input, rows)));
          if (bench.withPeers()) {
            for (Engine peer : peers) {
              figures.add(onFlink(bench.flink(), name, job, input, peer));
            }
          }
          return figures;
        });
  }

  private static Figure onSluice(Bench bench, String name, Job job, Path input, long rows)
      throws IOException, SQLException {
    try (SqlClient sluice = new SqlClient(bench.sluice())) {
      double seconds = Orders.time(sluice, job.query(), input, job.outputs());
      Measure.check(
          "rows in the ledger",
          rows,
          sluice.run("SELECT sum(rows) FROM sluice.ledger WHERE input = 'orders'"));
      List<Digest> digests = new ArrayList<>();
      for (String output : job.outputs()) {
        digests.add(
            sluice.digest(
                "SELECT "
                    + (output.equals("main") ? job.mainColumns() : ORDER)
                    + " FROM "
                    + output));
      }
      return Figure.seconds(name, Engine.SLUICE, seconds, digests.toString());
    }
  }

  /**
   * The faster of two set-ups. Only the one with a watermark after every row has a result to
   * compare: with periodic watermarks, the late rows depend on timing.
   */
  private static Figure onFlink(Flink flink, String name, Job job, Path input, Engine engine)
      throws IOException {
    String file = input.resolve("orders.csv").toString();
    try (TempFolder exact = TempFolder.create();
        TempFolder periodic = TempFolder.create()) {
      double seconds =
          Math.min(
              flink.run(
                  "orders.OrdersJob", exact.path(), engine, 1, List.of(file, job.kind(), "exact")),
              flink.run(
                  "orders.OrdersJob",
                  periodic.path(),
                  engine,
                  Flink.cores(),
                  List.of(file, job.kind(), "periodic")));
      List<Digest> digests = new ArrayList<>();
      for (String output : job.outputs()) {
        digests.add(Digest.ofFiles(exact.path().resolve(output)));
      }
      return Figure.seconds(name, engine, seconds, digests.toString());
    }
  }
}
