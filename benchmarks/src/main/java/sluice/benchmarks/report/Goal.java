package sluice.benchmarks.report;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import sluice.benchmarks.nexmark.Nexmark;
import sluice.benchmarks.run.Engine;

/** A number computed from the figures, and the bound that it should keep. */
record Goal(String title, ToDoubleFunction<Scoreboard> value, boolean isFloor, double bound) {
  private static final Engine HEAP = Engine.FLINK_HEAP;
  private static final Engine ROCKSDB = Engine.FLINK_ROCKSDB;

  static final List<Goal> ALL =
      List.of(
          faster("route", HEAP, 1.5),
          faster("window", HEAP, 2.5),
          faster("window", ROCKSDB, 10),
          faster("window-million", HEAP, 1.5),
          new Goal(
              "`nexmark`: speed over Flink on RocksDB, geometric mean",
              results -> mean(nexmark(results, ROCKSDB)),
              true,
              3),
          new Goal(
              "`nexmark`: speed over Flink on the heap, geometric mean",
              results -> mean(nexmark(results, HEAP)),
              true,
              1.5),
          new Goal(
              "`nexmark`: speed over Flink on RocksDB, worst query",
              results -> nexmark(results, ROCKSDB).min().orElseThrow(),
              true,
              1),
          faster("hosted-route", HEAP, 1),
          faster("hosted-window", HEAP, 1),
          faster("copy", Engine.POSTGRES, 4),
          new Goal(
              "`side-outputs`: speed with 20 over speed with 1",
              ratio("side-outputs-1", "side-outputs-20"),
              true,
              0.7),
          new Goal(
              "`failing`: speed with 10% failing over speed with none",
              ratio("failing-0", "failing-10"), true, 0.5),
          new Goal(
              "`latency`: median over PostgreSQL's",
              results -> 1 / results.speedup("latency-median", Engine.POSTGRES),
              false,
              3),
          new Goal(
              "`latency`: p99 over PostgreSQL's",
              results -> 1 / results.speedup("latency-p99", Engine.POSTGRES),
              false,
              3),
          faster("inserts", Engine.POSTGRES, 1),
          new Goal("`rows`: time for 10 times the rows", ratio("rows-10", "rows-1"), false, 11),
          new Goal(
              "`queries`: time for 10 times the queries",
              ratio("queries-50", "queries-5"),
              false,
              11),
          growth("hot", "a hot key"),
          growth("wide", "wide rows"),
          growth("fan-out", "a large fan-out"),
          faster("dedup", ROCKSDB, 1),
          new Goal(
              "`dedup`: peak resident GB",
              results -> results.value("dedup-resident", Engine.SLUICE),
              false,
              1.5),
          new Goal(
              "`restart`: time with 1 GB of state over time with none",
              ratio("restart-full", "restart-empty"),
              false,
              2),
          new Goal(
              "`idle`: % of a core for 100 queries",
              results -> results.value("idle", Engine.SLUICE), false, 1));

  boolean isMetBy(double measured) {
    return isFloor ? measured >= bound : measured <= bound;
  }

  private static Goal faster(String name, Engine peer, double times) {
    return new Goal(
        "`" + name + "`: speed over " + peer.title(),
        results -> results.speedup(name, peer),
        true,
        times);
  }

  private static Goal growth(String shape, String load) {
    return new Goal(
        "`growth`: 10 times the rows, worst with " + load,
        results -> results.value("growth-" + shape, Engine.SLUICE),
        false,
        15);
  }

  private static ToDoubleFunction<Scoreboard> ratio(String dividend, String divisor) {
    return results ->
        results.value(dividend, Engine.SLUICE) / results.value(divisor, Engine.SLUICE);
  }

  /**
   * One missing query leaves the whole unmeasured, so that a mean is never of the easy ones alone.
   */
  private static DoubleStream nexmark(Scoreboard results, Engine peer) {
    return Nexmark.names().stream().mapToDouble(name -> results.speedup(name, peer));
  }

  private static double mean(DoubleStream ratios) {
    return Math.exp(ratios.map(Math::log).average().orElseThrow());
  }
}
