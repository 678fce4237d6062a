package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import sluice.database.DatabaseOptions;

/**
 * One history. Its seed picks what each client does, which thread runs next, how time passes, and
 * when a statement is cancelled or the database restarts.
 */
final class Simulation {
  /** A client's statements, with their effect on the model and the checks of their answers. */
  private record Move(int weight, Consumer<Actor> body) {}

  /** To add a statement, write its move and list it here. */
  private static final List<Move> MOVES =
      List.of(
          new Move(30, WriteMoves::insert),
          new Move(8, WriteMoves::add),
          new Move(12, WriteMoves::transaction),
          new Move(2, WriteMoves::truncate),
          new Move(18, ReadMoves::readSome),
          new Move(5, ReadMoves::readAlerts),
          new Move(6, DefinitionMoves::createView),
          new Move(2, DefinitionMoves::dropView),
          new Move(7, DefinitionMoves::pause),
          new Move(7, DefinitionMoves::resume),
          new Move(1, DefinitionMoves::revoke),
          new Move(1, DefinitionMoves::dropQuery),
          new Move(1, DefinitionMoves::addColumn));

  private static final List<Consumer<Actor>> DECK =
      MOVES.stream().flatMap(move -> Collections.nCopies(move.weight, move.body).stream()).toList();
  private static final int CLIENTS = 4;
  private static final int MOVES_PER_HISTORY = 60;

  /**
   * Opening a store costs as much as a history, so neighbouring seeds share one, and its options.
   */
  private static final int SEEDS_PER_DATABASE = 16;

  /** A history that has not ended after so many switches is in a deadlock or a livelock. */
  private static final int MOST_SWITCHES = 50_000;

  private final Random random;
  private final SimulatedThreads threads;
  private final Model model = new Model();
  private final List<String> trace = new ArrayList<>();
  private final Map<Actor, SimulatedThreads.Task> moves = new LinkedHashMap<>();
  private final List<Actor> actors = new ArrayList<>();

  /** How often the next task is the one that ran last. A high number gives others long delays. */
  private final double stickiness;

  /** How much less often than a client a query runs, so that it has a backlog. */
  private final int reluctance;

  private SimulatedThreads.Task last;
  private SimulatedThreads.Task janitor;

  private Simulation(long seed, SimulatedThreads threads) {
    this.threads = threads;
    random = randomOf(seed);
    stickiness = random.nextDouble() * 0.8;
    reluctance = 1 << random.nextInt(4);
  }

  /**
   * Runs the histories of some seeds, and returns the failures by seed.
   *
   * @param traces takes what happened in each history that passes
   */
  static SortedMap<Long, AssertionError> run(
      long first, long count, Consumer<List<String>> traces) {
    SortedMap<Long, AssertionError> failures = new TreeMap<>();
    for (long seed = first; seed < first + count; seed++) {
      long end = Math.min(first + count, (seed / SEEDS_PER_DATABASE + 1) * SEEDS_PER_DATABASE);
      Random random = randomOf(~(seed / SEEDS_PER_DATABASE));
      SimulatedThreads threads = new SimulatedThreads(1 + random.nextInt(3));
      DatabaseOptions options = DatabaseOptions.defaults().withBatchRows(1 + random.nextInt(3));
      List<String> trace = List.of();
      try (SimulatedDatabase database =
          new SimulatedDatabase(
              threads, random.nextInt(4) == 0 ? options.withStateBytes(0) : options)) {
        for (; ; seed++) {
          Simulation simulation = new Simulation(seed, threads);
          trace = simulation.trace;
          simulation.runOn(database);
          traces.accept(trace);
          if (seed + 1 == end) {
            break;
          }
        }
      } catch (RuntimeException | AssertionError failure) {
        failures.put(
            seed,
            new AssertionError(
                "Seed %d fails: %s%n%s"
                    .formatted(seed, failure.getMessage(), String.join("\n", trace)),
                failure));
      }
    }
    return failures;
  }

  /** Near seeds give {@link Random} near first numbers, so they are mixed first. */
  private static Random randomOf(long seed) {
    return new Random(new SplittableRandom(seed).nextLong());
  }

  /** Leaves the database empty. */
  private void runOn(SimulatedDatabase database) {
    setUp(database);
    int left = MOVES_PER_HISTORY;
    for (int switches = 0; left > 0 || !threads.tasks().isEmpty(); switches++) {
      assertTrue(switches < MOST_SWITCHES, "The history does not end");
      moves.values().removeIf(SimulatedThreads.Task::isDone);
      int client = random.nextInt(CLIENTS);
      if (left > 0 && !moves.containsKey(actors.get(client)) && random.nextInt(3) == 0) {
        left--;
        disturb(database);
        start(database, actors.get(client), DECK.get(random.nextInt(DECK.size())));
      } else {
        runSomeTask();
      }
    }
    start(database, actors.get(0), this::checkEnd);
    threads.settle(List.of());
    assertEquals(List.of(), threads.tasks(), "The last read does not end");
    database.run(actors.get(0).client, Model.TEARDOWN);
  }

  private void setUp(SimulatedDatabase database) {
    connect(database);
    StringBuilder sql = new StringBuilder(Model.SETUP);
    for (ModelQuery query : model.queries) {
      if (!query.isView() || random.nextBoolean()) {
        sql.append("; ").append(query.definition);
        query.run();
      }
    }
    database.run(actors.get(0).client, sql.toString());
  }

  private void connect(SimulatedDatabase database) {
    moves.clear();
    actors.clear();
    for (int i = 0; i < CLIENTS; i++) {
      actors.add(new Actor("client " + i, database.connect(), model, random, threads, trace));
    }
  }

  private void start(SimulatedDatabase database, Actor actor, Consumer<Actor> move) {
    actor.interrupted = false;
    moves.put(actor, database.spawn(() -> actor.make(move)));
  }

  /** Now and then cancels a statement, runs the janitor or restarts the database. */
  private void disturb(SimulatedDatabase database) {
    int die = random.nextInt(200);
    if (die < 1) {
      trace.add("restart");
      actors.forEach(actor -> actor.interrupted = true);
      database.restart();
      connect(database);
    } else if (die < 10) {
      Actor actor = actors.get(random.nextInt(CLIENTS));
      trace.add("cancel " + actor.name);
      actor.interrupted = true;
      actor.client.cancellation().cancel();
    } else if (die < 30 && (janitor == null || janitor.isDone())) {
      trace.add("janitor");
      janitor = database.spawn(() -> threads.periodic().forEach(Runnable::run));
    }
  }

  private void runSomeTask() {
    List<SimulatedThreads.Task> tasks = threads.tasks();
    if (tasks.isEmpty()) {
      return;
    }
    if (last == null || last.isDone() || last.isWaiting() || random.nextDouble() > stickiness) {
      boolean clientsBusy = moves.values().stream().anyMatch(task -> !task.isWaiting());
      List<SimulatedThreads.Task> choice =
          clientsBusy && random.nextInt(reluctance) > 0 ? List.copyOf(moves.values()) : tasks;
      last = choice.get(random.nextInt(choice.size()));
      // A task that waits mostly goes on waiting, so it gets fewer turns.
      last = last.isWaiting() ? choice.get(random.nextInt(choice.size())) : last;
    }
    threads.advance(
        Duration.ofMillis(random.nextInt(20) == 0 ? random.nextInt(600) : random.nextInt(5)));
    threads.resume(last);
  }

  /** The queries have caught up without any reader's help, so no worker has missed its call. */
  private void checkEnd(Actor actor) {
    for (ModelQuery query : model.queries) {
      if (query.state == ModelQuery.State.RUNNING && model.streams.containsKey(query.input)) {
        String sql =
            "SELECT sum(rows) FROM sluice.flows WHERE query = '%s' AND input = '%s'"
                .formatted(query.name, query.input);
        assertEquals(
            String.valueOf(model.sizeAtLeast(query.input)),
            actor.run(sql).toString(),
            query.name + " is behind");
      }
    }
    ReadMoves.readAll(actor);
    ReadMoves.readAlerts(actor);
  }
}
