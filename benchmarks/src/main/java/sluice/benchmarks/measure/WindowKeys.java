package sluice.benchmarks.measure;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.IntFunction;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Measure;
import sluice.benchmarks.run.SqlQuery;

/** The window job on other keys than text, beside Flink SQL. No row is late. */
public final class WindowKeys {
  private static final String QUERY =
      """
      -- reads: orders
      INSERT INTO results
      SELECT window_start, %1$s, count(*) AS n, sum(amount) AS total
      FROM TABLE(TUMBLE(TABLE orders, DESCRIPTOR(ts), INTERVAL '10' SECOND))
      GROUP BY window_start, window_end, %1$s;""";

  private WindowKeys() {}

  public static List<Measure> measures() {
    return List.of(
        measure("keys-bigint", "customer bigint", number -> Long.toString(number * 1_000_003L)),
        measure(
            "keys-uuid",
            "customer uuid",
            number ->
                new UUID(number * 0x9E3779B97F4A7C15L, ~number * 0xC2B2AE3D27D4EB4FL).toString()),
        measure(
            "keys-pair",
            "shop bigint, customer text",
            number -> number % 100 + "," + (number < 1000 ? "" : "customer-" + number / 100)));
  }

  private static Measure measure(String name, String keyColumns, IntFunction<String> key) {
    String stream =
        Orders.stream("id bigint, " + keyColumns + ", amount numeric(10,2), ts timestamp");
    String flinkTable =
        stream
                .replace("STREAM", "TABLE")
                .replaceAll("text|uuid", "STRING")
                .replace("timestamp", "TIMESTAMP(3)")
            + " WITH ('connector' = 'lines')";
    SqlQuery query =
        new SqlQuery(
            name, stream, flinkTable, QUERY.formatted(keyColumns.replaceAll("(\\w+) \\w+", "$1")));
    return new Measure(
        name,
        bench -> {
          SplittableRandom random = new SplittableRandom(1);
          Path input =
              bench.input(
                  name,
                  "orders",
                  bench.scaled(Orders.ROWS),
                  id ->
                      id
                          + ","
                          + key.apply(random.nextInt(Orders.CUSTOMERS))
                          + ","
                          + Orders.amount(random)
                          + ","
                          + Orders.time(id, random.nextInt(1000)));
          return query.compare(bench, input, Engine.FLINK_HEAP);
        });
  }
}
