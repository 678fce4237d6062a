package sluice.planner.continuous;

import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Dataflow;

/** The promise behind a column that is event time: a watermark says how far it has come. */
interface EventTime {
  /** For a column whose rows are never late, because an operator has already waited for them. */
  EventTime SETTLED = rule -> {};

  /**
   * Says that an operator or a table relies on the watermark; with a rule, that rows which are late
   * by it must not reach it.
   */
  void use(Dataflow.@Nullable Lateness rule);

  /**
   * For a window's end, the promise behind its other bounds. Whatever the rule for those, they keep
   * it as long as no row is of a window that has fired.
   */
  default EventTime ofOpenWindows() {
    return rule -> use(rule == null ? null : new Dataflow.Lateness(null, 0));
  }
}
