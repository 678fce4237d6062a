package sluice.flinktests.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.kafka.Client;
import sluice.sqltests.kafka.ReleaseFixture;
import sluice.sqltests.kafka.ReleasedServer;
import sluice.sqltests.kafka.TestBroker;

/**
 * Queries that a release paused on Flink resume from their savepoints, and agree with their twins
 * on the server.
 */
@ExtendWith(TestCluster.Shared.class)
@Timeout(value = 15, unit = TimeUnit.MINUTES)
@Tag("slow")
class FlinkUpgradeTest {
  private static final Path FIXTURES = Path.of("src/test/formats");
  private static final int ROWS_BEFORE = 700;
  private static final int ROWS_WHILE_PAUSED = 100;
  private static final int ROWS_AFTER = 400;

  /** More would starve the broker on a small machine. */
  private static final int JOBS_AT_ONCE = 4;

  static List<ReleaseFixture> fixtures() throws IOException {
    return ReleaseFixture.allIn(FIXTURES);
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void pausedQueriesCarryOn(ReleaseFixture fixture, TestCluster cluster) throws Exception {
    try (TestBroker broker = new TestBroker()) {
      ChildServer server =
          cluster.newServer(
              fixture.unpack(broker, cluster.checkpoints().resolveSibling(fixture.toString())));
      try (Client sql = new Client(server)) {
        TwinQueries twins = new TwinQueries(broker, server, sql, ROWS_BEFORE + ROWS_WHILE_PAUSED);
        assertEquals(
            "paused",
            sql.text("SELECT DISTINCT status FROM sluice.queries WHERE engine = 'flink'"));
        twins.send(ROWS_AFTER);
        List<String> queries = twins.onFlink();
        for (int from = 0; from < queries.size(); from += JOBS_AT_ONCE) {
          List<String> some = queries.subList(from, Math.min(queries.size(), from + JOBS_AT_ONCE));
          twins.alter(some, "RESUME");
          twins.awaitRead(some);
          twins.alter(some, "PAUSE");
        }
        List<String> here =
            queries.stream().map(query -> query.replace("flink_", "here_")).toList();
        twins.awaitRead(here);
        twins.alter(here, "PAUSE");
        twins.assertSame();
      }
    }
  }

  @Test
  @EnabledIfSystemProperty(named = ReleasedServer.CHECKOUT, matches = ".+")
  void writeFixture(TestCluster cluster) throws Exception {
    ReleaseFixture fixture = ReleaseFixture.create(FIXTURES);
    ReleasedServer server = new ReleasedServer("--flink", cluster.address());
    try (TestBroker broker = new TestBroker();
        Client sql = new Client(server)) {
      TwinQueries twins = new TwinQueries(broker, server, sql, 0);
      twins.create("both-engines.sql", "more-operators.sql");
      twins.send(ROWS_BEFORE);
      twins.assertSame();
      twins.alter(twins.onFlink(), "PAUSE");
      fixture.keep(server, sql);
      fixture.keepCheckpoints(cluster.checkpoints());
      twins.send(ROWS_WHILE_PAUSED);
      fixture.finish(broker);
    }
  }
}
