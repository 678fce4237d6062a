package sluice.sqltests.functions;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchService;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.DatabaseOptions;
import sluice.sqltests.functions.fixtures.Misfits;
import sluice.sqltests.functions.fixtures.Reminders;
import sluice.sqltests.functions.fixtures.Scalars;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.Sql;

/** Functions as time passes, as jars come and go, and when one hangs. */
@Timeout(120)
class FunctionLifeTest {
  @TempDir Path plugins;

  private final AtomicLong seconds = new AtomicLong();

  private final Clock clock =
      new Clock() {
        @Override
        public ZoneId getZone() {
          return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
          return this;
        }

        @Override
        public Instant instant() {
          return Instant.ofEpochSecond(seconds.get());
        }
      };

  @Test
  void processingTimeTimersFireOnceAcrossRestartsAndStateExpires() throws SQLException {
    try (EmbeddedServer server = start()) {
      run(
          server,
          TestJar.create("remind", Reminders.class)
              + "; CREATE STREAM names (name text); INSERT INTO counts SELECT * FROM remind(TABLE names PARTITION BY name) ELSE SIDE OUTPUT due INTO due");
      assertEquals("", run(server, "INSERT INTO names VALUES ('a'); SELECT * FROM due"));
      seconds.set(30);
      run(server, "INSERT INTO names VALUES ('b'), ('a')");
      server.restart();
      seconds.set(60);
      // Nothing is written, so only the clock can end this wait.
      assertEquals("a@60", run(server, "BEGIN; DECLARE c CURSOR FOR SUBSCRIBE due; FETCH 1 c"));
      server.restart();
      assertEquals("a@60", run(server, "SELECT * FROM due"));
      seconds.set(30 + 3600);
      assertEquals(
          "a@60; a@90; b@90", run(server, "INSERT INTO names VALUES ('a'); SELECT * FROM due"));
      assertEquals("a 1; b 1; a 2; a 1", run(server, "SELECT * FROM counts"));
    }
  }

  @Test
  void aMissingJarPausesOnlyItsQueriesAndLosesNothing() throws Exception {
    try (EmbeddedServer server = start()) {
      run(
          server,
          TestJar.create("describe_it", Scalars.Describe.class)
              + "; CREATE STREAM s (n bigint); INSERT INTO needs SELECT describe_it(n) FROM s; INSERT INTO plain SELECT n FROM s; INSERT INTO s VALUES (1); SELECT * FROM needs");
      Files.delete(plugins.resolve(TestJar.NAME));
      server.restart();
      assertEquals(
          "needs_query paused t; plain_query running null",
          run(
              server,
              "SELECT name, status, error LIKE 'jar \"test.jar\" of function \"describe_it\" is not in the plugin folder%' FROM sluice.queries"));
      assertEquals(
          "1; 2; ~100",
          run(server, "INSERT INTO s VALUES (2); SELECT * FROM plain; SELECT * FROM needs"));
      assertEquals(
          "58P01",
          assertThrows(SQLException.class, () -> run(server, "ALTER QUERY needs_query RESUME"))
              .getSQLState());
      TestJar.writeTo(plugins);
      assertEquals("~100; ~50", run(server, "ALTER QUERY needs_query RESUME; SELECT * FROM needs"));
    }
  }

  @Test
  void hangingFunctionsStopNeitherOtherQueriesNorDropNorShutdown() throws SQLException {
    try (EmbeddedServer server = start()) {
      run(
          server,
          TestJar.create("hangs", Misfits.Hangs.class)
              + "; CREATE STREAM s (n bigint); CREATE TABLE kept (value bigint)");
      int queries = Runtime.getRuntime().availableProcessors() + 2;
      for (int i = 0; i < queries; i++) {
        run(
            server,
            "CREATE QUERY q%d AS INSERT INTO %s SELECT * FROM hangs(TABLE s)"
                .formatted(i, i == 0 ? "kept" : "stuck" + i));
      }
      run(
          server,
          "INSERT INTO healthy SELECT 10 / n AS n FROM s; INSERT INTO s VALUES (1); SELECT * FROM kept, stuck1; INSERT INTO s VALUES (-1), (0)");
      assertEquals(
          "10; -10; 22012",
          run(server, "SELECT * FROM healthy; SELECT code FROM sluice.dead_letters"));
      assertEquals(
          queries + " t",
          run(
              server,
              "SELECT count(*), bool_and(error LIKE 'function \"hangs\" has not returned; it is at %Hangs.processElement%') FROM sluice.queries WHERE status = 'hanging'"));
      assertEquals(
          "1; 5",
          run(server, "DROP QUERY q0; INSERT INTO kept VALUES (5); SELECT * FROM kept ORDER BY 1"));
      assertEquals(
          "1; 2",
          run(
              server,
              "ALTER QUERY q1 PAUSE; SELECT * FROM stuck1; SELECT lag FROM sluice.queries WHERE name = 'q1'"));
      server.restart();
      assertEquals("10; -10", run(server, "SELECT * FROM healthy"));
    }
  }

  @Test
  @Timeout(45)
  void aStatementThatHangsDoesNotHoldUpShutdown() throws Exception {
    Path sign = Files.createFile(plugins.resolve("sign"));
    try (EmbeddedServer server = start();
        WatchService changes = plugins.getFileSystem().newWatchService()) {
      run(server, TestJar.create("stuck", Scalars.Stuck.class));
      plugins.register(changes, StandardWatchEventKinds.ENTRY_DELETE);
      CompletableFuture<SQLException> outcome =
          CompletableFuture.supplyAsync(
              () ->
                  assertThrows(
                      SQLException.class, () -> run(server, "SELECT stuck('" + sign + "')")));
      changes.take();
      server.restart();
      assertEquals("08006", outcome.get().getSQLState());
    }
  }

  @Test
  void aLinkOutOfThePluginFolderIsRefused(@TempDir Path elsewhere) throws Exception {
    Files.createSymbolicLink(
        plugins.resolve("link.jar"), TestJar.writeTo(elsewhere).resolve(TestJar.NAME));
    Files.writeString(plugins.resolve("text.jar"), "not a jar");
    try (EmbeddedServer server = start();
        Connection connection = server.connect()) {
      String create = TestJar.create("f", Scalars.Describe.class);
      assertEquals("42501", Sql.failure(connection, create.replace(TestJar.NAME, "link.jar")));
      assertEquals("58P01", Sql.failure(connection, create.replace(TestJar.NAME, "text.jar")));
    }
  }

  private EmbeddedServer start() {
    return new EmbeddedServer(
        DatabaseOptions.defaults()
            .withClock(clock)
            .withPlugins(TestJar.writeTo(plugins))
            .withPatience(Duration.ofSeconds(1)));
  }

  private static String run(EmbeddedServer server, String sql) throws SQLException {
    try (Connection connection = server.connect("preferQueryMode=simple")) {
      return Sql.text(connection, sql);
    }
  }
}
