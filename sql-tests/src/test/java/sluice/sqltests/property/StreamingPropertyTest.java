package sluice.sqltests.property;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import sluice.database.DatabaseOptions;
import sluice.sqltests.harness.EmbeddedServer;

/**
 * Holds every streaming operator to the first three promises, against DuckDB, on random histories.
 * Each seed also picks the batch size, the cache size, the parallelism, when the queries are
 * created, and where the server restarts. {@code -Dseeds} sets how many seeds run, {@code
 * -DfirstSeed} where they start, and {@code -Dscenario} picks one scenario.
 */
class StreamingPropertyTest {
  private static final int COMMITS = 30;

  private static Oracle oracle;

  @BeforeAll
  static void openOracle() throws SQLException {
    oracle = new Oracle();
  }

  @AfterAll
  static void closeOracle() throws SQLException {
    oracle.close();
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
      Oracle.execute(sluice, history.schema());
      for (int commit = 0; commit < COMMITS; commit++) {
        if (commit == created) {
          Oracle.createQueries(sluice, history, 1 + (int) (seed % 3));
        }
        Oracle.execute(sluice, history.nextCommit());
        if (random.nextInt(15) == 0) {
          sluice.close();
          server.restart();
          sluice = server.connect();
        }
        if (commit == checked) {
          oracle.compare(sluice, history, "seed " + seed + " after commit " + commit);
        }
      }
      Oracle.execute(sluice, history.finalWatermark());
      oracle.compare(sluice, history, "seed " + seed + " at the end");
      Oracle.checkLedger(sluice, seed);
      Oracle.checkStateIsFreed(sluice, seed);
      sluice.close();
    }
  }
}
