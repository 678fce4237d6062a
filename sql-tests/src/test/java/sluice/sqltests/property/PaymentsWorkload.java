package sluice.sqltests.property;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.postgresql.PGConnection;
import sluice.sqltests.harness.Sql;

/**
 * Numbered loads of one size, into a stream that several of these share. A large load lies in a
 * payload file, and its state and table rows reach RocksDB as table files.
 */
final class PaymentsWorkload implements Workload {
  static final String SCHEMA =
      """
      CREATE STREAM payments (writer int, load int, n int, note text);
      INSERT INTO paid SELECT writer, load, 100 / (n % 3) AS share FROM payments
        ELSE SIDE OUTPUT held WHEN n % 3 = 1 INTO held ELSE SIDE OUTPUT error INTO failed;
      CREATE MATERIALIZED VIEW tally AS SELECT writer, n, count(*) AS loads FROM payments GROUP BY writer, n""";

  private final int writer;
  private final int rows;
  private int acknowledged;

  /** The number of rows is a multiple of three. */
  PaymentsWorkload(int writer, int rows) {
    this.writer = writer;
    this.rows = rows;
  }

  @Override
  public void write(Connection sluice) throws SQLException, IOException {
    StringBuilder text = new StringBuilder();
    for (int n = 0; n < rows; n++) {
      text.append(
          writer
              + "\t"
              + acknowledged
              + "\t"
              + n
              + "\t"
              + new UUID(n * 0x9e3779b97f4a7c15L, acknowledged)
              + "\n");
    }
    sluice
        .unwrap(PGConnection.class)
        .getCopyAPI()
        .copyIn("COPY payments FROM STDIN", new StringReader(text.toString()));
    acknowledged++;
  }

  @Override
  public void check(Connection sluice, boolean refused) throws SQLException {
    if (!refused
        && !select(sluice, "SELECT 1 FROM payments", "AND load = " + acknowledged + " LIMIT 1")
            .isEmpty()) {
      acknowledged++;
    }
    String perLoad = "GROUP BY load ORDER BY load";
    assertEquals(
        loads(rows), select(sluice, "SELECT load, count(note) FROM payments", perLoad), "payments");
    for (String table : List.of("paid", "held", "failed")) {
      assertEquals(
          loads(rows / 3), select(sluice, "SELECT load, count(*) FROM " + table, perLoad), table);
    }
    assertEquals(
        acknowledged == 0 ? "" : acknowledged + " " + rows,
        select(sluice, "SELECT loads, count(*) FROM tally", "GROUP BY loads"),
        "tally");
  }

  private String loads(int each) {
    return IntStream.range(0, acknowledged)
        .mapToObj(load -> load + " " + each)
        .collect(Collectors.joining("; "));
  }

  private String select(Connection sluice, String head, String rest) throws SQLException {
    return Sql.text(sluice, head + " WHERE writer = " + writer + " " + rest);
  }
}
