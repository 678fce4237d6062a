package sluice.benchmarks.measure;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.benchmarks.run.Bench;
import sluice.benchmarks.run.Digest;
import sluice.benchmarks.run.Engine;
import sluice.benchmarks.run.Figure;
import sluice.benchmarks.run.Measure;
import sluice.benchmarks.run.SqlClient;
import sluice.sqltests.harness.ScratchPostgres;

/** {@code COPY} into a stream, beside PostgreSQL's into a logged table without an index. */
public final class Loading {
  /** A wide row repeats a group of five columns this many times. */
  private static final int GROUPS = 10;

  private interface Line {
    String make(long id, SplittableRandom random);
  }

  private Loading() {}

  public static List<Measure> measures() {
    String wide =
        IntStream.range(0, GROUPS)
            .mapToObj(
                ", count_%1$d integer, name_%1$d text, amount_%1$d numeric(10,2), ratio_%1$d double precision, flag_%1$d boolean"
                    ::formatted)
            .collect(Collectors.joining("", "id bigint, ts timestamp", ""));
    return List.of(
        new Measure(
            "copy",
            bench -> {
              long rows = bench.scaled(Orders.ROWS);
              return compare(
                  bench, "copy", Orders.COLUMNS, Orders.input(bench, rows, Orders.CUSTOMERS), rows);
            }),
        measure("copy-wide", wide, Orders.ROWS / 5, Loading::wide),
        measure("copy-quoted", Orders.COLUMNS + ", note text", Orders.ROWS / 2, Loading::quoted),
        measure(
            "copy-nulls",
            Orders.COLUMNS + ", coupon text, shipped date",
            Orders.ROWS,
            Loading::sparse));
  }

  private static Measure measure(String name, String columns, long size, Line line) {
    return new Measure(
        name,
        bench -> {
          long rows = bench.scaled(size);
          SplittableRandom random = new SplittableRandom(1);
          return compare(
              bench,
              name,
              columns,
              bench.input(name, "orders", rows, id -> line.make(id, random)),
              rows);
        });
  }

  private static List<Figure> compare(
      Bench bench, String name, String columns, Path input, long rows)
      throws IOException, SQLException {
    List<Figure> figures = new ArrayList<>();
    try (SqlClient sluice = new SqlClient(bench.sluice())) {
      sluice.run(Orders.stream(columns));
      figures.add(load(sluice, name, Engine.SLUICE, input, rows));
    }
    if (bench.withPeers()) {
      try (SqlClient postgres = new SqlClient(ScratchPostgres.durable())) {
        // With the stock limit on its log, PostgreSQL would checkpoint in the middle of the load.
        postgres.run("ALTER SYSTEM SET max_wal_size = '16GB'");
        postgres.run("SELECT pg_reload_conf(); CREATE TABLE orders (" + columns + ")");
        figures.add(load(postgres, name, Engine.POSTGRES, input, rows));
      }
    }
    return figures;
  }

  private static Figure load(SqlClient client, String name, Engine engine, Path input, long rows)
      throws IOException, SQLException {
    long start = System.nanoTime();
    client.load("orders", input);
    double seconds = Figure.since(start);
    Digest stored = client.digest("SELECT * FROM orders");
    Measure.check("rows stored", rows, stored.rows());
    return Figure.seconds(name, engine, seconds, stored.toString());
  }

  private static String wide(long id, SplittableRandom random) {
    StringBuilder line = new StringBuilder(id + "," + Orders.time(id, 0));
    for (int group = 0; group < GROUPS; group++) {
      line.append(',')
          .append(random.nextInt(100_000))
          .append(',')
          .append(Orders.letters(random, random.nextInt(4, 16)))
          .append(',')
          .append(Orders.amount(random))
          .append(',')
          .append(random.nextInt(1_000_000) / 1000.0)
          .append(',')
          .append(random.nextBoolean());
    }
    return line.toString();
  }

  /**
   * Every text is quoted, and the notes hold commas, quotes, line ends and letters beyond ASCII.
   */
  private static String quoted(long id, SplittableRandom random) {
    String middle =
        switch (random.nextInt(4)) {
          case 0 -> ", ";
          case 1 -> " \"\"urgent\"\" ";
          case 2 -> "\n";
          default -> " à Zürich ";
        };
    return id
        + ",\"customer, "
        + random.nextInt(Orders.CUSTOMERS)
        + "\","
        + Orders.amount(random)
        + ","
        + Orders.time(id, 0)
        + ",\""
        + Orders.letters(random, 20)
        + middle
        + Orders.letters(random, 20)
        + "\"";
  }

  /** Four columns are NULL half of the time. */
  private static String sparse(long id, SplittableRandom random) {
    UnaryOperator<String> maybe = value -> random.nextBoolean() ? "," + value : ",";
    return id
        + maybe.apply("customer-" + random.nextInt(Orders.CUSTOMERS))
        + maybe.apply(Orders.amount(random))
        + ","
        + Orders.time(id, 0)
        + maybe.apply(Orders.letters(random, 8))
        + maybe.apply("2025-08-" + random.nextInt(10, 32));
  }
}
