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
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import sluice.database.DatabaseOptions;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.LedgerCheck;
import sluice.sqltests.harness.Sql;

/**
 * Holds every streaming operator to the first three promises, against DuckDB, on random histories.
 * Each seed also picks the batch size, the cache size, when the queries are created, and where the
 * server restarts. {@code -Dseeds} sets how many seeds run, {@code -DfirstSeed} where they start,
 * and {@code -Dscenario} picks one scenario.
 */
class StreamingPropertyTest {
  private static final int COMMITS = 30;
  private static final List<Scenario> SCENARIOS =
      Scenario.all().stream()
          .filter(
              scenario -> scenario.name().equals(System.getProperty("scenario", scenario.name())))
          .toList();

  private static Connection duckDb;

  @BeforeAll
  static void openOracle() throws SQLException {
    duckDb = DriverManager.getConnection("jdbc:duckdb:");
    execute(duckDb, "SET threads = 1");
  }

  @AfterAll
  static void closeOracle() throws SQLException {
    duckDb.close();
  }

  @TestFactory
  Stream<DynamicTest> resultsEqualBatchSql() {
    long first = Long.getLong("firstSeed", 1);
    return LongStream.range(first, first + Long.getLong("seeds", 20))
        .mapToObj(seed -> DynamicTest.dynamicTest("seed " + seed, () -> run(seed)));
  }

  private static void run(long seed) throws SQLException {
    SplittableRandom random = new SplittableRandom(seed);
    History history = new History(random.nextLong());
    DatabaseOptions options =
        DatabaseOptions.defaults()
            .withBatchRows(List.of(1, 2, 5, 4096).get(random.nextInt(4)))
            .withStateBytes(List.of(1L, 200_000L, 1L << 28).get(random.nextInt(3)));
    int created = random.nextBoolean() ? 0 : random.nextInt(COMMITS / 2);
    int checked = created + random.nextInt(COMMITS - created);
    try (EmbeddedServer server = new EmbeddedServer(options)) {
      Connection sluice = server.connect();
      execute(sluice, history.schema());
      for (int commit = 0; commit < COMMITS; commit++) {
        if (commit == created) {
          createQueries(sluice, history);
        }
        execute(sluice, history.nextCommit());
        if (random.nextInt(15) == 0) {
          sluice.close();
          server.restart();
          sluice = server.connect();
        }
        if (commit == checked) {
          compare(sluice, history, "seed " + seed + " after commit " + commit);
        }
      }
      execute(sluice, history.finalWatermark());
      compare(sluice, history, "seed " + seed + " at the end");
      checkLedger(sluice, seed);
      checkStateIsFreed(sluice, seed);
      sluice.close();
    }
  }

  private static void createQueries(Connection sluice, History history) throws SQLException {
    history.queriesCreated();
    for (Scenario scenario : SCENARIOS) {
      try {
        execute(sluice, history.fill(scenario.sql()));
      } catch (SQLException refused) {
        throw new AssertionError(scenario.name() + " is refused: " + refused.getMessage(), refused);
      }
    }
  }

  private static void compare(Connection sluice, History history, String when) throws SQLException {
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
  private static void checkLedger(Connection sluice, long seed) throws SQLException {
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

  private static void checkStateIsFreed(Connection sluice, long seed) throws SQLException {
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

  private static void execute(Connection connection, String sql) throws SQLException {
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
