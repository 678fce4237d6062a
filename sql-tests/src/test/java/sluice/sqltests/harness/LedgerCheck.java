package sluice.sqltests.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Holds the first promise: every row that a query has read is accounted for. */
public final class LedgerCheck {
  private LedgerCheck() {}

  /**
   * Fails unless no count is negative, and each input's rows that are not copies add up to the rows
   * read.
   */
  public static void assertAddsUp(Connection connection) throws SQLException {
    Map<List<String>, Long> counted = new HashMap<>();
    for (List<String> entry :
        Sql.run(connection, "SELECT query, input, copied, rows, outcome FROM sluice.ledger")
            .rows()) {
      long rows = Long.parseLong(entry.get(3));
      assertTrue(rows >= 0, () -> "The ledger has a negative count: " + entry);
      if (entry.get(2).equals("f")) {
        counted.merge(entry.subList(0, 2), rows, Long::sum);
      }
    }
    Map<List<String>, Long> read = new HashMap<>();
    for (List<String> input :
        Sql.run(connection, "SELECT query, input, rows_read FROM sluice.query_inputs").rows()) {
      read.merge(input.subList(0, 2), Long.parseLong(input.get(2)), Long::sum);
    }
    assertEquals(
        comparable(read), comparable(counted), "The ledger does not add up to the rows read");
  }

  private static Map<String, Long> comparable(Map<List<String>, Long> counts) {
    Map<String, Long> kept = new TreeMap<>();
    counts.forEach(
        (key, rows) -> {
          if (rows != 0 && !key.get(1).equals("result")) {
            kept.put(key.toString(), rows);
          }
        });
    return kept;
  }
}
