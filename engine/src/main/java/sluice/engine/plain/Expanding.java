package sluice.engine.plain;

import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import sluice.engine.expand.Expansion;
import sluice.values.Lists;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/** Repeats each row for the rows of set-returning functions. */
final class Expanding extends RowByRow {
  private final Expansion expansion;
  private Iterator<@Nullable Object[]> rows = Collections.emptyIterator();

  private Expanding(BatchSource input, Plan.Expand plan, Expansion expansion, Scope scope) {
    super(input, plan.input().width(), Field.types(plan.added()), scope);
    this.expansion = expansion;
  }

  static Step step(Plan.Expand plan, Steps steps) {
    Expansion expansion = new Expansion(plan);
    Step input =
        steps.evaluating(plan.input(), Lists.concat(plan.repeated(), expansion.arguments()));
    return scope -> new Expanding(input.open(scope), plan, expansion, scope);
  }

  @Override
  void start(Batch operands, int row) {
    rows = expansion.rows(operands, row, scope);
  }

  @Override
  boolean append(BatchBuilder added) {
    if (!rows.hasNext()) {
      return false;
    }
    added.addRow(rows.next());
    return true;
  }
}
