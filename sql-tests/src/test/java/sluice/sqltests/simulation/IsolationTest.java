package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sluice.database.DatabaseOptions;
import sluice.sqltests.harness.Checkout;

/**
 * Runs the steps of each {@link IsolationSpec} in every order. The threads are simulated, so that a
 * step which waits is known to, without a timeout. {@code -Dspec} picks files by a part of their
 * name, and {@code -Dupdate} rewrites what they expect.
 */
class IsolationTest {
  private static final Path SPECS = Checkout.ROOT.resolve("sql-tests/src/test/resources/isolation");

  private final SimulatedThreads threads = new SimulatedThreads(2);

  static List<String> specs() throws IOException {
    try (Stream<Path> files = Files.list(SPECS)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.contains(System.getProperty("spec", "")))
          .sorted()
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("specs")
  void everyOrderGivesWhatItsFileSays(String name) throws IOException {
    IsolationSpec spec = IsolationSpec.parse(Files.readString(SPECS.resolve(name)));
    StringBuilder outcomes = new StringBuilder();
    try (SimulatedDatabase database = new SimulatedDatabase(threads, DatabaseOptions.defaults())) {
      SimulatedClient admin = database.connect();
      for (List<IsolationSpec.Step> order : spec.permutations()) {
        database.run(admin, spec.setup());
        run(order, spec.sessions().size(), database)
            .ifPresent(
                steps ->
                    outcomes.append(steps + " => " + database.run(admin, spec.check()) + "\n"));
        database.run(
            admin,
            "DROP SCHEMA public CASCADE; CREATE SCHEMA public; TRUNCATE sluice.dead_letters");
      }
    }
    if (System.getProperty("update") != null) {
      Files.writeString(SPECS.resolve(name), spec.head() + outcomes);
    } else {
      assertEquals(spec.expected(), outcomes.toString());
    }
  }

  /**
   * What each step gave. Nothing if the order is impossible, because a session is still waiting.
   */
  private Optional<String> run(
      List<IsolationSpec.Step> order, int sessions, SimulatedDatabase database) {
    List<SimulatedClient> clients = Stream.generate(database::connect).limit(sessions).toList();
    Map<IsolationSpec.Step, CompletableFuture<SimulatedClient.Answer>> waiting =
        new LinkedHashMap<>();
    StringJoiner events = new StringJoiner(", ");
    try {
      for (IsolationSpec.Step step : order) {
        if (waiting.keySet().stream().anyMatch(other -> other.session() == step.session())) {
          return Optional.empty();
        }
        CompletableFuture<SimulatedClient.Answer> answer =
            database.start(clients.get(step.session()), step.sql());
        threads.settle(List.of());
        events.add(step.name() + " [" + (answer.isDone() ? answer.join() : "waits") + "]");
        waiting.forEach(
            (other, late) -> {
              if (late.isDone()) {
                events.add(other.name() + " ends [" + late.join() + "]");
              }
            });
        waiting.put(step, answer);
        waiting.values().removeIf(CompletableFuture::isDone);
      }
      return Optional.of(events.toString());
    } finally {
      clients.forEach(client -> client.cancellation().terminate());
      threads.settle(List.of());
      clients.forEach(SimulatedClient::close);
    }
  }
}
