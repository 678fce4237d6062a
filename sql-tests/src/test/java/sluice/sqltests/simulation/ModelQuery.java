package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * A continuous query in the model. Its output is a function of the first rows of its input: of all
 * of them while it runs, and of some number that only the scheduler knows while it is stopped. The
 * model keeps the numbers that are possible, and each read narrows them.
 */
final class ModelQuery {
  /** More rows than any history has. */
  static final int MANY = 4096;

  enum State {
    ABSENT,
    RUNNING,
    PAUSED,
    DROPPED
  }

  final String name;
  final String input;
  final String target;
  final String definition;
  State state = State.ABSENT;

  /** Counts its changes of state, so that a statement can tell whether one overlapped it. */
  int epoch;

  /** How many rows it may have read, while it is stopped. */
  private BitSet positions = new BitSet();

  /** It has read at least this many. */
  private int floor;

  private final Predicate<Row> wrote;
  private final UnaryOperator<List<Row>> function;

  /** A query that tells its own rows in a shared target by {@code wrote}. */
  ModelQuery(
      String name,
      String input,
      String target,
      String definition,
      Predicate<Row> wrote,
      UnaryOperator<List<Row>> function) {
    this.name = name;
    this.input = input;
    this.target = target;
    this.definition = definition;
    this.wrote = wrote;
    this.function = function;
  }

  boolean isView() {
    return name.equals(target);
  }

  boolean exists() {
    return state == State.RUNNING || state == State.PAUSED;
  }

  int floor() {
    return floor;
  }

  void run() {
    if (state != State.RUNNING) {
      state = State.RUNNING;
      epoch++;
    }
  }

  /** Stops it, if it runs, after one of these numbers of rows. */
  void stop(State next, BitSet possible) {
    if (state == State.RUNNING) {
      positions = possible;
      positions.clear(0, floor);
      assertFalse(positions.isEmpty(), () -> name + " has gone back");
      floor = positions.nextSetBit(0);
    }
    if (state != next) {
      state = next;
      epoch++;
    }
    floor = next == State.ABSENT ? 0 : floor;
  }

  /** The numbers of an input's first rows that explain a target's rows. */
  BitSet explain(List<Row> inputRows, List<Row> targetRows) {
    List<Row> own = targetRows.stream().filter(wrote).toList();
    BitSet fitting = new BitSet();
    for (int read = 0; read <= inputRows.size(); read++) {
      fitting.set(read, function.apply(inputRows.subList(0, read)).equals(own));
    }
    return fitting;
  }

  /** Checks what a read has seen while the query's state did not change. */
  void observe(BitSet fitting, int inputRows) {
    if (state == State.RUNNING) {
      assertTrue(
          fitting.get(inputRows),
          () -> "%s has read %s of %d rows".formatted(name, fitting, inputRows));
    } else {
      assertTrue(
          positions.intersects(fitting),
          () ->
              "%s stopped after %d to %d rows, but has read %s"
                  .formatted(name, floor, positions.length() - 1, fitting));
      positions.and(fitting);
    }
  }
}
