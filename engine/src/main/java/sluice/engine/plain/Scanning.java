package sluice.engine.plain;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.condition.Effects;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;

/** Reads a relation. Every row of a query passes here, so this is where it can be cancelled. */
final class Scanning implements BatchSource {
  private final BatchSource rows;
  private final Scope scope;

  Scanning(Plan.Scan scan, Scope scope) {
    this.scope = scope;
    List<Expr> bounds =
        scan.bounds().stream().filter(bound -> hasValue(bound.operands().get(1), scope)).toList();
    rows =
        scope
            .snapshot()
            .scan(
                new Plan.Scan(scan.relation(), scan.name(), scan.columns(), scan.fields(), bounds),
                scope);
  }

  @Override
  public @Nullable Batch next() {
    scope.checkCancelled();
    return rows.next();
  }

  @Override
  public void close() {
    rows.close();
  }

  /** A bound that fails is left to the filter, where an earlier condition may guard it. */
  private static boolean hasValue(Expr value, Scope scope) {
    try {
      if (Effects.canFail(value)) {
        Programs.evaluate(value, scope);
      }
      return true;
    } catch (SqlException e) {
      if (!e.state().blamesRow()) {
        throw e;
      }
      return false;
    }
  }
}
