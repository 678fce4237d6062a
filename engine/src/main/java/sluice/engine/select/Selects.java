package sluice.engine.select;

import sluice.engine.column.BatchSource;
import sluice.engine.expression.Environment;
import sluice.engine.plan.Plan;

/** Runs plain queries. */
public final class Selects {
  private Selects() {}

  /** The plan's rows. Nothing is read until they are asked for. */
  public static BatchSource open(
      Plan plan, Snapshot snapshot, Environment environment, long memoryBytes) {
    Scope scope = Scope.root(snapshot, environment, memoryBytes);
    return new Deferred(() -> new Steps(false).of(plan).open(scope));
  }

  /** The environment, made able to evaluate subqueries on the snapshot. */
  public static Environment withSubqueries(
      Snapshot snapshot, Environment environment, long memoryBytes) {
    return Scope.root(snapshot, environment, memoryBytes);
  }
}
