package sluice.engine.continuous.plan;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Gives each operator of a plan the numbers of its stores, once its state is known to fit it.
 *
 * <p>An operator's id is the number of its first store. Its other stores follow, lane by lane. A
 * plan of format 1 has no ids: its stores are numbered in the order in which its operators are
 * built, which on Flink starts from 0 in each fragment. A new plan stores that same numbering for
 * the whole plan, and a plan that replaces it may give any operator an id that it had.
 */
public final class StateIds {
  /** Numbers from here on are for the overflow of the store whose number is less by this. */
  public static final int OVERFLOW = 1 << 15;

  private final Dataflow plan;
  private final Map<Node, Integer> numbers = new IdentityHashMap<>();
  private final Map<Integer, Dataflow.OperatorState> stored = new HashMap<>();
  private final BitSet taken = new BitSet();

  public StateIds(Dataflow plan) {
    this.plan = plan;
    List<Node> nodes = new ArrayList<>();
    plan.root().walk(nodes::add);
    IntStream.range(0, nodes.size()).forEach(number -> numbers.put(nodes.get(number), number));
    plan.states().forEach(state -> stored.put(state.operator(), state));
  }

  /** A new plan, with an id and a fingerprint for each operator that has state. */
  public static Dataflow assign(Dataflow plan) {
    StateIds ids = new StateIds(plan);
    List<Dataflow.OperatorState> states = new ArrayList<>();
    plan.root()
        .walk(
            node -> {
              if (StateLayout.of(node).stores() > 0) {
                states.add(
                    new Dataflow.OperatorState(
                        ids.number(node), ids.take(node), ids.fingerprint(node)));
              }
            });
    return plan.with(states);
  }

  /** The lanes into which an operator is split, or 1. */
  public int lanes(Node node) {
    return plan.split().operators().contains(number(node)) ? plan.split().lanes() : 1;
  }

  /** The id of the operator that is built next. */
  public int take(Node node) {
    int stores = StateLayout.of(node).stores() * lanes(node);
    Dataflow.OperatorState state = stored.get(number(node));
    if (state == null
        ? stores > 0 && !stored.isEmpty()
        : !state.layout().equals(fingerprint(node))) {
      throw misfit(
          node,
          "it is stored as %s, but would be read as \"%s\""
              .formatted(
                  state == null ? "nothing" : '"' + state.layout() + '"', fingerprint(node)));
    }
    int id = state == null ? taken.length() : state.id();
    if (id + stores > OVERFLOW) {
      throw new SqlException(
              SqlState.PROGRAM_LIMIT_EXCEEDED, "the query has too many operators with state")
          .withHint("Lower its parallelism, or split it among several queries.");
    }
    if (!taken.get(id, id + stores).isEmpty()) {
      throw misfit(node, "another operator has its id, " + id);
    }
    taken.set(id, id + stores);
    return id;
  }

  private int number(Node node) {
    return requireNonNull(numbers.get(node));
  }

  /** Which lane has a key depends on how many there are. */
  private String fingerprint(Node node) {
    return StateLayout.of(node).fingerprint()
        + (lanes(node) > 1 ? ", in " + lanes(node) + " lanes" : "");
  }

  private SqlException misfit(Node node, String reason) {
    return new SqlException(
            SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE,
            "the state of operator %d of query \"%s\" does not fit it: %s"
                .formatted(number(node), plan.name(), reason))
        .withHint(
            "The state is untouched. Run the version of Sluice that stored it, or drop the query and create it again.");
  }
}
