package sluice.engine.continuous.runtime;

import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.state.OperatorStates;
import sluice.engine.plugin.FunctionCalls;
import sluice.values.bytes.StateStore;

/**
 * The parts of a running query that its operators are built from. A constructor takes out those
 * that its operator uses, and keeps no reference to the rest.
 *
 * @param exits where failed and dropped rows go; the same as {@code outputs}, except in a lane
 */
public record OperatorContext(
    Dataflow plan,
    CurrentBatch batch,
    Ledger ledger,
    Exits exits,
    Outputs outputs,
    OperatorStates states,
    Deadlines deadlines,
    Sequence sequence,
    Supplier<FunctionCalls> functions,
    Supplier<StateStore> scratch) {

  /** The ledger and the sequence go on from where the last committed step left them. */
  public static OperatorContext of(Dataflow plan, Host host, Ledger ledger, long sequence) {
    CurrentBatch batch = new CurrentBatch(plan, host::functions, host.announcesCommits());
    Outputs outputs = new Outputs(plan, host, batch, ledger);
    return new OperatorContext(
        plan,
        batch,
        ledger,
        outputs,
        outputs,
        new OperatorStates(host::state, host.cacheGrowth()),
        new Deadlines(),
        new Sequence(sequence),
        host::functions,
        host::scratch);
  }

  /**
   * The context of an operator's copy that works on another thread. It counts and numbers its rows
   * by itself, and reaches its stores through {@code guard}.
   */
  public OperatorContext forLane(Exits laneExits, UnaryOperator<StateStore> guard) {
    return new OperatorContext(
        plan,
        batch,
        new Ledger(plan.inputs().size()),
        laneExits,
        outputs,
        states.guardedBy(guard),
        deadlines,
        new Sequence(0),
        functions,
        scratch);
  }
}
