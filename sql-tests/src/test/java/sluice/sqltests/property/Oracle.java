package sluice.sqltests.property;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;

/** Says what the scenarios' tables must hold after a history, by running it on DuckDB. */
final class Oracle implements AutoCloseable {
  private static final List<Scenario> SCENARIOS =
      Scenario.all().stream()
          .filter(
              scenario -> scenario.name().equals(System.getProperty("scenario", scenario.name())))
          .toList();

  private final Connection duckDb;

  Oracle() throws SQLException {
    duckDb = DriverManager.getConnection("jdbc:duckdb:");
    execute(duckDb, "SET threads = 1");
  }

  @Override
  public void close() throws SQLException {
    duckDb.close();
  }

  /** Creates the scenarios' queries, each split into so many lanes as far as it can be. */
  static void createQueries(Connection sluice, History history, int parallelism)
      throws SQLException {
    history.queriesCreated();
    for (Scenario scenario : SCENARIOS) {
      try {
        execute(sluice, history.fill(scenario.sql(parallelism)));
      } catch (SQLException refused) {
        throw new AssertionError(scenario.name() + " is refused: " + refused.getMessage(), refused);
      }
    }
  }

  void compare(Connection sluice, History history, String when) throws SQLException {
    execute(duckDb, history.batchTables() + history.fill(Scenario.resource("oracle.sql")));
    List<String> differences = new ArrayList<>();
    for (Scenario scenario : SCENARIOS) {
      for (Scenario.Expectation expectation : scenario.expectations()) {
        List<String> expected =
            rows(duckDb, history.fill(expectation.batchSql()), expectation.ordered());
        List<String> actual =
            rows(sluice, "SELECT * FROM " + expectation.table(), expectation.ordered());
        if (!expected.equals(actual)) {
          differences.add(
              "\n" + expectation.table() + "\n  expected " + expected + "\n  but got  " + actual);
        }
      }
    }
    assertEquals("", String.join("", differences), when);
  }

  /** Besides adding up, the ledger must give each side table's number of rows. */
  static void checkLedger(Connection sluice, long seed) throws SQLException {
    LedgerCheck.assertAddsUp(sluice);
    List<List<String>> counted =
        Sql.run(
                sluice,
                "SELECT destination, sum(rows) FROM sluice.ledger WHERE outcome NOT IN ('kept', 'filtered') GROUP BY 1")
            .rows();
    for (List<String> line : counted) {
      assertEquals(
          line.get(1),
          Sql.text(sluice, "SELECT count(*) FROM " + line.get(0)),
          "seed " + seed + ", the rows of " + line.get(0));
    }
  }

  static void checkStateIsFreed(Connection sluice, long seed) throws SQLException {
    List<String> holding =
        rows(
            sluice,
            "SELECT split_part(name, '__', 1) FROM sluice.queries WHERE state_bytes > 0",
            false);
    assertEquals(
        List.of(),
        SCENARIOS.stream()
            .filter(Scenario::bounded)
            .map(Scenario::name)
            .filter(holding::contains)
            .toList(),
        "seed " + seed + ", state left");
  }

  static void execute(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private static List<String> rows(Connection connection, String sql, boolean ordered)
      throws SQLException {
    List<String> rows = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      while (result.next()) {
        StringJoiner row = new StringJoiner(" ");
        for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
          row.add(String.valueOf(value(result, column)));
        }
        rows.add(row.toString());
      }
    }
    return ordered ? rows : rows.stream().sorted().toList();
  }

  private static Object value(ResultSet result, int column) throws SQLException {
    Object value = result.getObject(column);
    return value instanceof Timestamp
        ? (Object)
            ChronoUnit.MICROS.between(
                LocalDate.EPOCH.atStartOfDay(), result.getObject(column, LocalDateTime.class))
        : value;
  }
}
