package sluice.engine.plain;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.column.Values;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/** Runs the right plan for each left row. */
final class LateralJoin extends RowByRow {
  private final Plan.Lateral plan;
  private final Step right;
  private @Nullable BatchSource partners;
  private Batch batch = new Batch(0);
  private int next;
  private boolean padded;

  private LateralJoin(BatchSource left, Plan.Lateral plan, Step right, Scope scope) {
    super(left, plan.left().width(), Field.types(plan.right().fields()), scope);
    this.plan = plan;
    this.right = right;
  }

  static Step step(Plan.Lateral plan, Steps steps) {
    Step left = steps.extending(plan.left(), plan.operands());
    Step right = new Steps(true).of(plan.right());
    return scope -> new LateralJoin(left.open(scope), plan, right, scope);
  }

  @Override
  void start(Batch operands, int row) {
    List<@Nullable Object> values = new ArrayList<>();
    for (int c = 0; c < operands.width(); c++) {
      values.add(Values.get(plan.operands().get(c).type(), operands.column(c), row));
    }
    scope.checkCancelled();
    partners = new Deferred(() -> right.open(scope.with(plan.slots(), values)));
    padded = plan.outer();
  }

  @Override
  boolean append(BatchBuilder added) {
    if (next == batch.size()) {
      Batch more = Subqueries.nextRows(requireNonNull(partners));
      if (more == null) {
        return pad(added);
      }
      batch = more;
      next = 0;
    }
    padded = false;
    added.copy(batch, next++, 0);
    added.endRow();
    return true;
  }

  @Override
  public void close() {
    if (partners != null) {
      partners.close();
    }
    super.close();
  }

  private boolean pad(BatchBuilder added) {
    if (!padded) {
      return false;
    }
    padded = false;
    added.appendNulls(0, added.width());
    added.endRow();
    return true;
  }
}
