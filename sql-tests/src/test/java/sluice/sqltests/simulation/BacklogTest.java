package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sluice.database.DatabaseOptions;

/**
 * A query that is behind holds up only what depends on it. Its backlog is a step whose simulated
 * thread is frozen, so whatever waits for it waits for ever, and no test is timed.
 */
class BacklogTest {
  private final SimulatedThreads threads = new SimulatedThreads(2);
  private final SimulatedDatabase database =
      new SimulatedDatabase(threads, DatabaseOptions.defaults().withBatchRows(1));
  private final List<SimulatedThreads.Task> frozen = new ArrayList<>();
  private final SimulatedClient admin = database.connect();

  @BeforeEach
  void freezeTwoQueries() {
    run(
        """
        CREATE USER bob; CREATE STREAM small (n int); GRANT SELECT ON small TO bob;
        CREATE QUERY feeder AS INSERT INTO fed SELECT n FROM small;
        CREATE MATERIALIZED VIEW quick AS SELECT count(*) FROM fed;
        CREATE STREAM big (n int); CREATE STREAM huge (n int);
        CREATE TABLE copied (n int);
        CREATE QUERY slow AS INSERT INTO copied SELECT n FROM big UNION ALL SELECT n FROM fed WHERE n < 0;
        CREATE MATERIALIZED VIEW view AS SELECT count(*) FROM huge""");
    freezeStepAfter("INSERT INTO big VALUES (1), (2), (3)");
    freezeStepAfter("INSERT INTO huge VALUES (1), (2), (3)");
  }

  @AfterEach
  void close() {
    database.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM sluice.ledger",
        "SELECT * FROM sluice.dead_letters",
        "SELECT * FROM copied, quick",
        "ALTER QUERY slow PAUSE",
        "DROP QUERY slow",
        "DROP STREAM big CASCADE",
        "TRUNCATE copied",
        "TRUNCATE sluice.dead_letters",
        "INSERT INTO copied VALUES (4)",
        "ALTER TABLE copied ADD COLUMN c int CHECK (c > 0)",
        "CREATE MATERIALIZED VIEW later AS SELECT count(*) FROM copied"
      })
  void aStatementThatWaitsForItHoldsUpNothingElse(String sql) {
    CompletableFuture<SimulatedClient.Answer> answer = database.start(database.connect(), sql);
    threads.settle(frozen);
    requireOthersGoOn();
    assertFalse(answer.isDone());
    threads.settle(List.of());
    assertTrue(answer.isDone());
    assertEquals("", answer.join().code());
  }

  @Test
  void aUserWaitsOnlyForTheQueriesThatTheyMaySee() {
    assertEquals(
        "0; 0",
        database.run(
            database.connect("bob"),
            "SELECT count(*) FROM sluice.ledger; SELECT count(*) FROM sluice.dead_letters",
            frozen));
  }

  @Test
  void anImmediatePauseLosesTheStepInHandAndNoRow() {
    assertEquals(
        "9",
        run(
            "ALTER QUERY slow PAUSE IMMEDIATE; INSERT INTO copied VALUES (9); SELECT * FROM copied"));
    threads.settle(List.of());
    assertEquals("9", run("SELECT * FROM copied"));
    assertEquals("1; 2; 3; 9", run("ALTER QUERY slow RESUME; SELECT * FROM copied ORDER BY n"));
  }

  @Test
  void anImmediateDropWritesNothingMore() {
    run("DROP QUERY slow IMMEDIATE");
    threads.settle(List.of());
    assertEquals("0", run("SELECT count(*) FROM copied"));
  }

  @Test
  void aViewIsDroppedAtOnceAndItsReaderIsTold() {
    CompletableFuture<SimulatedClient.Answer> reader =
        database.start(database.connect(), "SELECT * FROM view");
    threads.settle(frozen);
    run("DROP MATERIALIZED VIEW view");
    assertEquals("42P01", reader.getNow(null).code());
  }

  @Test
  void theSecondOfTwoDropsFindsNothing() {
    List<CompletableFuture<SimulatedClient.Answer>> drops =
        Stream.generate(() -> database.start(database.connect(), "DROP MATERIALIZED VIEW view"))
            .limit(2)
            .toList();
    threads.settle(frozen);
    assertEquals(
        List.of("", "42P01"), drops.stream().map(drop -> drop.getNow(null).code()).toList());
  }

  @Test
  void aWaitingReaderSeesNoLaterCommitWhenAWriterIsResumed() {
    run(
        "CREATE QUERY fellow AS INSERT INTO fed SELECT n FROM small WHERE n < 0; ALTER QUERY fellow PAUSE");
    CompletableFuture<SimulatedClient.Answer> reader =
        database.start(database.connect(), "SELECT (SELECT count(*) FROM fed), * FROM view");
    threads.settle(frozen);
    run("INSERT INTO small VALUES (1); ALTER QUERY fellow RESUME");
    threads.settle(List.of());
    assertEquals("0 3", reader.getNow(null).toString());
  }

  @Test
  void aBacklogDoesNotPutOffTheLossOfARightForLong() {
    run("GRANT ALL ON big, fed, copied TO bob; ALTER QUERY slow OWNER TO bob");
    CompletableFuture<SimulatedClient.Answer> revoke =
        database.start(database.connect(), "REVOKE SELECT ON big FROM bob");
    threads.settle(frozen);
    assertFalse(revoke.isDone());
    threads.advance(Duration.ofSeconds(5));
    threads.settle(frozen);
    assertEquals("REVOKE", revoke.getNow(null).toString());
    threads.settle(List.of());
    assertEquals(
        "0; paused",
        run("SELECT count(*) FROM copied; SELECT status FROM sluice.queries WHERE name = 'slow'"));
  }

  @Test
  void aStepThatFindsTheHeapFullIsTriedAgain() {
    frozen.get(0).failWith(new OutOfMemoryError("made up by the test"));
    threads.settle(List.of());
    threads.periodic().forEach(threads::spawn);
    threads.settle(List.of());
    assertEquals("1; 2; 3", run("SELECT * FROM copied ORDER BY n"));
  }

  /** Outside a block, a statement that a query overtakes counts as having run before it. */
  @Test
  void aSingleUpdateThatAQueryOvertakesSucceeds() {
    run(
        """
        CREATE STREAM o (k int, v int); CREATE TABLE sums (k int PRIMARY KEY, total bigint);
        INSERT INTO sums SELECT k, sum(v) FROM o GROUP BY k; INSERT INTO o VALUES (1, 1), (2, 2)""");
    SimulatedClient holder = database.connect();
    run("INSERT INTO sums VALUES (3, 3)");
    database.run(holder, "BEGIN; UPDATE sums SET total = 0 WHERE k = 3", frozen);
    CompletableFuture<SimulatedClient.Answer> update =
        database.start(database.connect(), "UPDATE sums SET total = 0");
    threads.settle(frozen);
    run("INSERT INTO o VALUES (1, 100)");
    database.run(holder, "ROLLBACK", frozen);
    assertEquals("UPDATE 3", update.getNow(null).toString());
    assertEquals("1 101; 2 0; 3 0", run("SELECT * FROM sums ORDER BY k"));
  }

  /** The first batch takes a second, so the step ends within the one log entry. */
  @Test
  void aStepEndsInTimeHoweverLargeTheEntry() {
    SimulatedThreads slowThreads = new SimulatedThreads(2);
    try (SimulatedDatabase other = new SimulatedDatabase(slowThreads, DatabaseOptions.defaults())) {
      SimulatedClient client = other.connect();
      other.run(client, "CREATE STREAM s (n int); INSERT INTO s SELECT generate_series(1, 4000)");
      SimulatedThreads.Task creation =
          other.spawn(() -> client.run("INSERT INTO copy SELECT n FROM s"));
      while (!creation.isDone()) {
        slowThreads.resume(creation);
      }
      SimulatedThreads.Task worker = slowThreads.tasks().get(0);
      slowThreads.resume(worker);
      slowThreads.advance(Duration.ofSeconds(1));
      slowThreads.resume(worker);
      assertEquals("256", other.run(client, "SELECT sum(rows) FROM sluice.flows", List.of(worker)));
      assertEquals("4000 8002000", other.run(client, "SELECT count(*), sum(n) FROM copy"));
    }
  }

  /** Other queries, DDL, rights and retention. */
  private void requireOthersGoOn() {
    assertEquals("1", run("INSERT INTO small VALUES (1); SELECT * FROM quick"));
    run(
        "CREATE STREAM brief (n int) WITH (retention = '1 second'); REVOKE SELECT ON small FROM bob; INSERT INTO brief VALUES (1)");
    threads.advance(Duration.ofSeconds(2));
    threads.periodic().forEach(threads::spawn);
    threads.settle(frozen);
    assertEquals("0", run("SELECT count(*) FROM brief"));
  }

  /** Lets a worker start the step for a commit, and freezes it after its first batch. */
  private void freezeStepAfter(String write) {
    SimulatedThreads.Task writer = database.spawn(() -> admin.run(write));
    while (!writer.isDone()) {
      threads.resume(writer);
    }
    SimulatedThreads.Task worker = threads.tasks().get(frozen.size());
    threads.resume(worker);
    assertFalse(worker.isDone() || worker.isWaiting());
    frozen.add(worker);
  }

  private String run(String sql) {
    return database.run(admin, sql, frozen);
  }
}
