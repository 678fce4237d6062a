package sluice.sqltests.simulation;

import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import sluice.database.session.TransactionStatus;

/** A client of the simulation, with all that its moves need. */
final class Actor {
  final String name;
  final SimulatedClient client;
  final Model model;
  final Random random;
  final SimulatedThreads threads;
  private final List<String> trace;

  /** Whether it has been cancelled or terminated during its move, which then may fail. */
  boolean interrupted;

  /** Thrown to end a move whose statement was interrupted, and so has had no effect. */
  private static final class Interrupted extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  Actor(
      String name,
      SimulatedClient client,
      Model model,
      Random random,
      SimulatedThreads threads,
      List<String> trace) {
    this.name = name;
    this.client = client;
    this.model = model;
    this.random = random;
    this.threads = threads;
    this.trace = trace;
  }

  void make(Consumer<Actor> move) {
    try {
      move.accept(this);
    } catch (Interrupted stopped) {
      trace.add(name + " gives up");
    }
    if (client.status() != TransactionStatus.IDLE) {
      client.run("ROLLBACK");
    }
  }

  /** Runs a statement, which may fail only with one of the given codes. Others run meanwhile. */
  SimulatedClient.Answer run(String sql, String... codes) {
    trace.add(name + "> " + sql);
    SimulatedClient.Answer answer = client.run(sql);
    trace.add(name + "< " + answer);
    if (interrupted && List.of("57014", "57P01").contains(answer.code())) {
      throw new Interrupted();
    }
    if (answer.error() != null && !List.of(codes).contains(answer.code())) {
      throw new AssertionError(sql, answer.error());
    }
    return answer;
  }

  /** As {@link #run}, and returns whether it succeeded. */
  boolean tries(String sql, String... codes) {
    return run(sql, codes).error() == null;
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
