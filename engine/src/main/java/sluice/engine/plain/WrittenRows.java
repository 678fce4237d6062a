package sluice.engine.plain;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.plan.Expr;
import sluice.values.plan.Plan;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** The rows of {@code VALUES}. */
final class WrittenRows implements BatchSource {
  private final List<SqlType> types;
  private final Iterator<List<Expr>> rows;
  private final Scope scope;

  WrittenRows(Plan.Rows plan, Scope scope) {
    this.types = Field.types(plan.fields());
    this.rows = plan.rows().iterator();
    this.scope = scope;
  }

  @Override
  public @Nullable Batch next() {
    if (!rows.hasNext()) {
      return null;
    }
    scope.checkCancelled();
    BatchBuilder batch = new BatchBuilder(types);
    while (rows.hasNext() && !batch.isFull()) {
      List<Expr> row = rows.next();
      for (int c = 0; c < types.size(); c++) {
        Values.append(types.get(c), batch.column(c), Programs.evaluate(row.get(c), scope));
      }
      batch.endRow();
    }
    return batch.build();
  }
}
