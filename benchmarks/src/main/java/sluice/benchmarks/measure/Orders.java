package sluice.benchmarks.measure;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.SqlClient;

/**
 * The input of most measures: orders at 5,000 a second of event time. Each is up to a second
 * behind, one in 50 up to 30 seconds, and one in 200 has a negative amount.
 */
public final class Orders {
  static final long ROWS = 10_000_000;
  static final int CUSTOMERS = 10_000;
  static final String COLUMNS = "id bigint, customer text, amount numeric(10,2), ts timestamp";
  static final String STREAM = stream(COLUMNS);
  static final String ROUTE =
      """
      INSERT INTO main SELECT * FROM orders
      ELSE SIDE OUTPUT invalid WHEN amount <= 0 INTO invalid_orders
      ELSE SIDE OUTPUT late INTO late_orders""";

  private static final LocalDateTime START = LocalDateTime.of(2025, 7, 15, 10, 0);
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS");

  private Orders() {}

  /** The lines of the file, which must be asked for in order. */
  public static LongFunction<String> lines(int customers) {
    SplittableRandom random = new SplittableRandom(1);
    return id ->
        id
            + ",customer-"
            + random.nextInt(customers)
            + (random.nextInt(200) == 0 ? ",-" : ",")
            + amount(random)
            + ","
            + time(id, random.nextInt(random.nextInt(50) == 0 ? 30_000 : 1000));
  }

  static Path input(Bench bench, long rows, int customers) throws IOException {
    return bench.input("orders-" + customers, "orders", rows, lines(customers));
  }

  static String stream(String columns) {
    return "CREATE STREAM orders (" + columns + ", WATERMARK FOR ts AS ts - INTERVAL '5' SECOND)";
  }

  static String window(String target, String late) {
    return """
        INSERT INTO %s SELECT window_start, customer, count(*) AS n, sum(amount) AS total
        FROM TUMBLE(orders, ts, INTERVAL '10 seconds') GROUP BY window_start, window_end, customer
        ELSE SIDE OUTPUT late INTO %s"""
        .formatted(target, late);
  }

  /** Starts queries and loads the orders. Returns the seconds until the targets can be read. */
  static double time(SqlClient sluice, String queries, Path input, List<String> targets)
      throws IOException, SQLException {
    sluice.run(STREAM + ";" + queries);
    long start = System.nanoTime();
    sluice.load("orders", input);
    sluice.endInput("orders");
    for (String target : targets) {
      sluice.await(target);
    }
    return Figure.since(start);
  }

  static String time(long id, int millisBehind) {
    return TIME.format(START.plus(id / 5 - millisBehind, ChronoUnit.MILLIS));
  }

  static String amount(SplittableRandom random) {
    return BigDecimal.valueOf(1 + random.nextInt(50_000), 2).toPlainString();
  }

  static String letters(SplittableRandom random, int length) {
    return new String(random.ints(length, 'a', 'z' + 1).toArray(), 0, length);
  }
}
