package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import sluice.database.Database;
import sluice.database.DatabaseOptions;
import sluice.database.session.Identity;
import sluice.sqltests.harness.TempFolder;

/** The real database on a real data folder, with {@link SimulatedThreads}. */
final class SimulatedDatabase implements AutoCloseable {
  private final TempFolder folder = TempFolder.create();
  private final SimulatedThreads threads;
  private final DatabaseOptions options;
  private final List<SimulatedClient> clients = new ArrayList<>();
  private final List<SimulatedThreads.Task> statements = new ArrayList<>();
  private Database database;

  SimulatedDatabase(SimulatedThreads threads, DatabaseOptions options) {
    this.threads = threads;
    this.options = options.withClock(threads.clock());
    database = Database.open(folder.path(), this.options, threads);
  }

  SimulatedClient connect(String user) {
    SimulatedClient client = new SimulatedClient(database, user);
    clients.add(client);
    return client;
  }

  SimulatedClient connect() {
    return connect(Identity.SLUICE);
  }

  /** Starts what a client does, on a thread of its own. */
  SimulatedThreads.Task spawn(Runnable work) {
    statements.removeIf(SimulatedThreads.Task::isDone);
    SimulatedThreads.Task task = threads.spawn(work);
    statements.add(task);
    return task;
  }

  /** Starts statements. They run as far as their thread is resumed. */
  CompletableFuture<SimulatedClient.Answer> start(SimulatedClient client, String sql) {
    CompletableFuture<SimulatedClient.Answer> answer = new CompletableFuture<>();
    spawn(() -> answer.complete(client.run(sql)));
    return answer;
  }

  /**
   * Runs statements that must succeed, and all that follows from them, while some tasks stand
   * still.
   */
  String run(SimulatedClient client, String sql, Collection<SimulatedThreads.Task> frozen) {
    CompletableFuture<SimulatedClient.Answer> answer = start(client, sql);
    threads.settle(frozen);
    assertTrue(answer.isDone(), () -> "This waits: " + sql);
    if (answer.join().error() != null) {
      throw new AssertionError(sql, answer.join().error());
    }
    return answer.join().toString();
  }

  String run(SimulatedClient client, String sql) {
    return run(client, sql, List.of());
  }

  /**
   * Ends every session, and opens the folder again. The queries keep whatever backlog they have.
   */
  void restart() {
    shutDown();
    database = Database.open(folder.path(), options, threads);
  }

  @Override
  public void close() {
    try (folder) {
      shutDown();
    }
  }

  private void shutDown() {
    clients.forEach(client -> client.cancellation().terminate());
    int rounds = 0;
    while (!statements.stream().allMatch(SimulatedThreads.Task::isDone)) {
      statements.stream().filter(task -> !task.isDone()).forEach(threads::resume);
      assertTrue(++rounds < 1000, "A statement does not heed the end of its session");
    }
    clients.forEach(SimulatedClient::close);
    clients.clear();
    threads.resume(threads.spawn(database::close));
    threads.settle(List.of());
    assertEquals(List.of(), threads.tasks(), "Threads outlive the database");
  }
}
