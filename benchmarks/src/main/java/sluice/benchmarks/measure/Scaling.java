package sluice.benchmarks.measure;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.Measure;
import sluice.benchmarks.run.SqlClient;

/** Sluice against itself: what more side outputs, failures, rows and queries cost. */
public final class Scaling {
  /** One side of a comparison. It returns seconds, and throws if its result is wrong. */
  private interface Side {
    double time(Bench bench, SqlClient sluice, int size) throws IOException, SQLException;
  }

  private Scaling() {}

  public static List<Measure> measures() {
    return List.of(
        measure("side-outputs", Scaling::sideOutputs, 1, 20),
        measure("failing", Scaling::failing, 0, 10),
        measure(
            "rows",
            (bench, sluice, times) -> windows(bench, sluice, times * bench.scaled(4_000_000), 1),
            1,
            10),
        measure(
            "queries",
            (bench, sluice, queries) -> windows(bench, sluice, bench.scaled(2_000_000), queries),
            5,
            50));
  }

  private static Measure measure(String name, Side side, int... sizes) {
    return new Measure(
        name,
        bench -> {
          List<Figure> figures = new ArrayList<>();
          for (int size : sizes) {
            try (SqlClient sluice = new SqlClient(bench.sluice())) {
              figures.add(
                  Figure.seconds(
                      name + "-" + size, Engine.SLUICE, side.time(bench, sluice, size), ""));
            }
          }
          return figures;
        });
  }

  /** Of each 21 rows, the side outputs share 20 evenly. */
  private static double sideOutputs(Bench bench, SqlClient sluice, int outputs)
      throws IOException, SQLException {
    long rows = bench.scaled(Orders.ROWS);
    int share = 20 / outputs;
    StringBuilder query = new StringBuilder("INSERT INTO main SELECT * FROM orders");
    for (int side = 1; side <= outputs; side++) {
      query.append(
          " ELSE SIDE OUTPUT tag_%1$d WHEN id %% 21 < %2$d INTO side_%1$d"
              .formatted(side, side * share));
    }
    double seconds =
        Orders.time(
            sluice, query.toString(), Orders.input(bench, rows, Orders.CUSTOMERS), List.of("main"));
    Measure.check("rows kept", rows - below(rows, 21, 20), sluice.count("main"));
    for (int side = 1; side <= outputs; side++) {
      Measure.check(
          "rows of side output " + side,
          below(rows, 21, side * share) - below(rows, 21, (side - 1) * share),
          sluice.count("side_" + side));
    }
    return seconds;
  }

  /** The given percentage of rows, 0 or 10, divide by zero. */
  private static double failing(Bench bench, SqlClient sluice, int percent)
      throws IOException, SQLException {
    long rows = bench.scaled(Orders.ROWS);
    String query =
        "INSERT INTO main SELECT *, 1000 / (id %% 10 + %d) AS part FROM orders ELSE SIDE OUTPUT error INTO failed"
            .formatted(percent == 0 ? 1 : 0);
    double seconds =
        Orders.time(
            sluice, query, Orders.input(bench, rows, Orders.CUSTOMERS), List.of("main", "failed"));
    long failures = below(rows, 10, percent / 10);
    Measure.check("rows failed", failures, sluice.count("failed WHERE _code = '22012'"));
    Measure.check("rows kept", rows - failures, sluice.count("main"));
    return seconds;
  }

  private static double windows(Bench bench, SqlClient sluice, long rows, int count)
      throws IOException, SQLException {
    List<String> targets = IntStream.range(0, count).mapToObj(query -> "totals_" + query).toList();
    String queries =
        targets.stream()
            .map(target -> Orders.window(target, target + "_late"))
            .collect(Collectors.joining(";"));
    double seconds =
        Orders.time(sluice, queries, Orders.input(bench, rows, Orders.CUSTOMERS), targets);
    for (String target : targets) {
      Measure.check(
          "rows counted in " + target,
          rows - sluice.count(target + "_late"),
          sluice.run("SELECT sum(n) FROM " + target));
    }
    return seconds;
  }

  /** How many of the first ids leave a remainder below the bound. */
  private static long below(long ids, int divisor, int bound) {
    return ids / divisor * bound + Math.min(ids % divisor, bound);
  }
}
