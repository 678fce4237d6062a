package sluice.benchmarks.measure;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.LaunchedServer;
import sluice.benchmarks.run.Measure;
import sluice.sqltests.harness.OperatorLoad;

/** The processor time that ten times the rows cost each operator, in a heap of 256 MB. */
public final class Growth {
  private Growth() {}

  /** A measure for each shape of load. Its figure is the ratio of the worst operator. */
  public static List<Measure> measures() {
    return Stream.of(OperatorLoad.Shape.values())
        .map(
            shape -> {
              String name = "growth-" + shape.label();
              return new Measure(
                  name,
                  bench ->
                      List.of(new Figure(name, Engine.SLUICE, worst(bench, shape), "times", "")));
            })
        .toList();
  }

  private static double worst(Bench bench, OperatorLoad.Shape shape) throws SQLException {
    double worst = 0;
    for (OperatorLoad load : OperatorLoad.all()) {
      if (load.shape() == shape) {
        double small = processorSeconds(bench, load, bench.scale() / 10);
        double large = processorSeconds(bench, load, bench.scale());
        System.err.printf(
            "%-26s %5.1f s, then %5.1f s: %4.1f times%n", load.name(), small, large, large / small);
        worst = Math.max(worst, large / small);
      }
    }
    return worst;
  }

  /** On a fresh server, after a run of one row that loads the classes. */
  private static double processorSeconds(Bench bench, OperatorLoad load, double fraction)
      throws SQLException {
    try (LaunchedServer server = bench.sluice("-Xmx256m", "-XX:+ExitOnOutOfMemoryError");
        Connection sluice = server.connect()) {
      load.run(sluice, 0);
      double before = server.processorSeconds();
      load.run(sluice, fraction);
      return server.processorSeconds() - before;
    }
  }
}
