package sluice.flinktests.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.kafka.Client;
import sluice.sqltests.kafka.TestBroker;

/**
 * The queries of {@code both-engines.sql} read the same topics here and on Flink. After each round
 * of rows, and whatever has happened to the cluster or the server meanwhile, their tables, dead
 * letters and ledgers must be the same.
 */
@ExtendWith({TestBroker.Shared.class, TestCluster.Shared.class})
@Tag("slow")
class BothEnginesTest {
  private static final int ROWS_A_SEND = 3000;

  @Test
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void theResultsAreTheSame(TestBroker broker, TestCluster cluster) throws Exception {
    ChildServer server = cluster.newServer();
    try (Client sql = new Client(server)) {
      TwinQueries twins = new TwinQueries(broker, server, sql, 0);
      twins.create(System.getProperty("queries", "both-engines.sql"));
      twins.send(ROWS_A_SEND);
      twins.assertSame();

      twins.alter(twins.onFlink(), "SET (parallelism = 4)");
      twins.send(ROWS_A_SEND);
      twins.assertSame();

      String jobs =
          sql.text("SELECT job_id FROM sluice.queries WHERE engine = 'flink' ORDER BY name");
      twins.send(ROWS_A_SEND);
      cluster.killTaskManager();
      twins.send(ROWS_A_SEND);
      sql.restart();
      twins.assertSame();
      assertEquals(
          jobs, sql.text("SELECT job_id FROM sluice.queries WHERE engine = 'flink' ORDER BY name"));
      for (String query : twins.onFlink()) {
        assertEquals("FINISHED RUNNING", cluster.states(query), query);
      }

      twins.send(ROWS_A_SEND);
      twins.alter(
          twins.onFlink().stream().filter(name -> name.matches(".*(hop|join|function)")).toList(),
          "SET (parallelism = 3)");
      twins.send(ROWS_A_SEND);
      twins.assertSame();
      sql.run("DROP QUERY %s", String.join(", ", twins.onFlink()));
    }
  }
}
