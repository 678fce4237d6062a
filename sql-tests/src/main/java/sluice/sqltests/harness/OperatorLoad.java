package sluice.sqltests.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** One operator of {@code operators.sql} under one load that strains memory. */
public record OperatorLoad(String operator, Shape shape, String definition, String check) {
  private static final String TIME = "timestamp '2025-01-01'";
  private static final String WATERMARK = "WATERMARK FOR ts AS ts - INTERVAL '1 second'";
  private static final String STREAM =
      "CREATE STREAM a (id int, k int, ts timestamp, note text, " + WATERMARK + ")";

  /** What the input is like. At full size, its rows as objects would not fit a heap of 256 MB. */
  public enum Shape {
    /** Every row has one key. */
    HOT(1_000_000, STREAM, "a", "SELECT g, 1, %s, repeat('n', 100) FROM generate_series(1, %d) g"),
    /** Every row has 60 kB and its own key. */
    WIDE(
        5_000,
        STREAM,
        "a",
        "SELECT g, g, %s, repeat(md5(g::text), 1875) FROM generate_series(1, %d) g"),
    /** One row becomes all the others, each with its own key, within one step. */
    FAN_OUT(
        1_000_000,
        "CREATE STREAM seed (ts timestamp, n int, "
            + WATERMARK
            + ");"
            + "CREATE VIEW a AS SELECT g AS id, g AS k, ts, repeat('n', 100) AS note FROM seed, generate_series(1, n) g",
        "seed",
        "VALUES (%s, %d)");

    private final int fullSize;
    private final String definition;
    private final String stream;
    private final String rows;

    Shape(int fullSize, String definition, String stream, String rows) {
      this.fullSize = fullSize;
      this.definition = definition;
      this.stream = stream;
      this.rows = rows;
    }

    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Every operator under every shape. */
  public static List<OperatorLoad> all() {
    try (InputStream file =
        requireNonNull(OperatorLoad.class.getResourceAsStream("operators.sql"))) {
      List<OperatorLoad> loads = new ArrayList<>();
      String[] blocks = new String(file.readAllBytes(), UTF_8).split("\n\n-- ");
      for (String block : List.of(blocks).subList(1, blocks.length)) {
        int body = block.indexOf('\n');
        int last = block.lastIndexOf(';');
        for (Shape shape : Shape.values()) {
          loads.add(
              new OperatorLoad(
                  block.substring(0, body),
                  shape,
                  block.substring(body, last),
                  block.substring(last + 1)));
        }
      }
      return loads;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  public String name() {
    return operator + "-" + shape.label();
  }

  /** Runs a fraction of the full size in a schema of its own, and fails if the result is wrong. */
  public void run(Connection sluice, double fraction) throws SQLException {
    int rows = (int) Math.max(1, shape.fullSize * fraction);
    int keys = shape == Shape.HOT ? 1 : rows;
    List<String> statements = new ArrayList<>();
    statements.add("CREATE SCHEMA strained; SET search_path = strained");
    statements.add(shape.definition);
    statements.add("CREATE STREAM b (k int, ts timestamp, " + WATERMARK + ")");
    statements.add("CREATE TABLE t (k int PRIMARY KEY, v int)");
    statements.addAll(List.of(definition.split(";")));
    if (reads("t")) {
      statements.add("INSERT INTO t SELECT g, 1 FROM generate_series(1, " + keys + ") g");
    }
    statements.add("INSERT INTO " + shape.stream + " " + shape.rows.formatted(TIME, rows));
    if (reads("b")) {
      statements.add(
          "INSERT INTO b SELECT g, " + TIME + " FROM generate_series(1, " + keys + ") g");
    }
    statements.add("UPDATE t SET v = 2");
    for (String stream : List.of(shape.stream, "b")) {
      statements.add("ALTER STREAM " + stream + " ADVANCE WATERMARK TO '2025-01-02'");
    }
    for (String statement : statements) {
      Sql.run(sluice, statement);
    }
    assertEquals(
        "t",
        Sql.text(sluice, check.replace("$rows", "" + rows).replace("$keys", "" + keys)),
        name());
    Sql.run(sluice, "DROP SCHEMA strained CASCADE; RESET search_path");
  }

  private boolean reads(String relation) {
    return Pattern.compile("(JOIN|FROM) " + relation + "\\b").matcher(definition).find();
  }
}
