package sluice.sqltests.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sluice.database.DatabaseOptions;
import sluice.database.access.LoginThrottle;
import sluice.server.SluiceServer;
import sluice.server.Startup;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Limits;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

class LoginThrottleTest {
  private final List<Long> waits = new ArrayList<>();
  private long nanos;

  /** The clock stands still while it sleeps, as it does for attempts that are made all at once. */
  private final LoginThrottle throttle =
      new LoginThrottle(() -> nanos, wait -> waits.add(TimeUnit.NANOSECONDS.toMillis(wait)));

  @Test
  void failuresAreSpacedOutUntilTheLineIsTooLong() throws IOException {
    for (int i = 0; i < 9; i++) {
      assertEquals("28P01", attempt("127.0.0.1", "ann", false));
    }
    assertEquals(List.of(0L, 0L, 0L, 0L, 0L, 250L, 750L, 1750L, 3750L), waits);
    assertEquals("53300", attempt("127.0.0.1", "ann", false));
    assertEquals("53300", attempt("127.0.0.1", "ann", true));

    waits.clear();
    assertEquals("in", attempt("127.0.0.1", "bob", true));
    assertEquals("in", attempt("127.0.0.2", "ann", true));
    nanos += TimeUnit.SECONDS.toNanos(1);
    assertEquals("in", attempt("127.0.0.1", "ann", true));
    assertEquals("28P01", attempt("127.0.0.1", "ann", false));
    assertEquals(List.of(0L, 0L, 4750L, 0L), waits);
  }

  @Test
  void tryingManyNamesSlowsTheWholeNetworkForAWhile() throws IOException {
    for (int i = 0; i < 24; i++) {
      assertEquals("28P01", attempt("fd00::" + i, "user" + i, false));
    }
    assertEquals("53300", attempt("fd00::99", "another", false));
    nanos += TimeUnit.MINUTES.toNanos(11);
    waits.clear();
    attempt("fd00::1", "one", false);
    attempt("fd00::1", "two", false);
    assertEquals(List.of(0L, 0L), waits);
  }

  @Test
  void bothPortsShareOneCount(@TempDir Path folder) throws Exception {
    ExecutorService clients = Executors.newCachedThreadPool();
    try (SluiceServer server =
        SluiceServer.start(
            folder,
            Endpoint.local(0),
            new Startup("right", new Startup.Http(0, false), null),
            DatabaseOptions.defaults(),
            Limits.DEFAULTS)) {
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(server.httpUrl().orElseThrow()).resolve("/metrics"))
              .header(
                  "Authorization",
                  "Basic " + Base64.getEncoder().encodeToString("sluice:wrong".getBytes(UTF_8)))
              .build();
      HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
      Callable<String> overHttp =
          () -> "" + http.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
      Callable<String> overWire =
          () ->
              assertThrows(
                      SQLException.class,
                      () ->
                          DriverManager.getConnection(server.jdbcUrl() + "&password=wrong").close())
                  .getSQLState();
      Set<String> answers = new TreeSet<>();
      List<Callable<String>> attempts =
          IntStream.range(0, 40).mapToObj(i -> i % 2 == 0 ? overHttp : overWire).toList();
      for (Future<String> answer : clients.invokeAll(attempts)) {
        answers.add(answer.get());
      }
      assertTrue(answers.containsAll(Set.of("429", "53300")), answers::toString);
      assertTrue(Set.of("429", "53300", "401", "28P01").containsAll(answers), answers::toString);
      DriverManager.getConnection(server.jdbcUrl() + "&password=right").close();
    } finally {
      clients.shutdown();
    }
  }

  /** The addresses are only keys: nothing connects to them. */
  private String attempt(String address, String name, boolean right) throws IOException {
    try {
      return throttle.attempt(
          InetAddress.getByName(address),
          name,
          () -> {
            if (!right) {
              throw new SqlException(SqlState.INVALID_PASSWORD, "wrong");
            }
            return "in";
          });
    } catch (SqlException refused) {
      return refused.state().code();
    }
  }
}
