package sluice.planner.continuous;

import java.util.List;
import java.util.function.Consumer;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.split.Splitting;
import sluice.planner.bind.Namespace;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.JavaFunction;
import sluice.values.plan.Plan;

/** Carries out the option {@code parallelism} of a query that runs on this server. */
final class Lanes {
  private static final int MOST = 64;

  private Lanes() {}

  /** The plan, with each operator split that can be. */
  static Dataflow split(
      Dataflow plan, QueryOptions options, Namespace namespace, Consumer<String> warn) {
    if (options.flink() || options.parallelism() <= 1) {
      return plan;
    }
    if (options.parallelism() > MOST) {
      throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "a query on this server can have a parallelism of at most " + MOST)
          .withHint("Lower it, or add engine = 'flink'.");
    }
    if (!JavaFunction.calledBy(plan).isEmpty()) {
      warn.accept("the query is not split by key: a Java function runs on one thread");
      return plan;
    }
    List<Integer> operators =
        Splitting.operators(
            plan.root(),
            input ->
                plan.inputs().get(input).rows() instanceof Plan.Scan scan
                    && namespace.relation(scan.relation()).isStream());
    if (operators.isEmpty()) {
      warn.accept(
          "the query is not split by key: it has no aggregate, de-duplication, top-N or join with a key that takes a stream's rows as they arrive");
      return plan;
    }
    return plan.with(new Dataflow.Split(options.parallelism(), operators));
  }
}
