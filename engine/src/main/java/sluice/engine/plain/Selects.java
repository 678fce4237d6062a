package sluice.engine.plain;

import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.expression.Environment;
import sluice.values.plan.Plan;

/** Runs plain queries. */
public final class Selects {
  private Selects() {}

  /** The plan's rows. Nothing is read until they are asked for. */
  public static BatchSource open(
      Plan plan, Snapshot snapshot, Environment environment, MemoryPool pool) {
    Scope scope = Scope.root(snapshot, environment, pool);
    BatchSource rows = new Deferred(() -> new Steps(false).of(plan).open(scope));
    return new BatchSource() {
      @Override
      public @Nullable Batch next() {
        return rows.next();
      }

      @Override
      public void close() {
        try {
          rows.close();
        } finally {
          scope.memory().close();
        }
      }
    };
  }

  /** The plan's rows, from a query that shares its memory with no other. */
  public static BatchSource open(
      Plan plan, Snapshot snapshot, Environment environment, long memoryBytes) {
    return open(plan, snapshot, environment, new MemoryPool(memoryBytes));
  }

  /** The environment, made able to evaluate subqueries on the snapshot. */
  public static Environment withSubqueries(
      Snapshot snapshot, Environment environment, long memoryBytes) {
    return Scope.root(snapshot, environment, new MemoryPool(memoryBytes));
  }
}
