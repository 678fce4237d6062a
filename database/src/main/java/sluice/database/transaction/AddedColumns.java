package sluice.database.transaction;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sluice.values.catalog.Admission;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;
import sluice.values.function.Volatility;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.resolve.Functions;

/**
 * The columns that a relation has gained since some rows were written. Such a row reads one fixed
 * value for each, and must meet the new constraints with it.
 */
public final class AddedColumns {
  private final Relation before;
  private final Relation after;
  private final List<ColumnDefinition> added;

  public AddedColumns(Relation before, Relation after) {
    this.before = before;
    this.after = after;
    added = after.columns().subList(before.columns().size(), after.columns().size());
  }

  /** Whether there is no need to look at the rows. */
  public boolean fitEveryRow() {
    return before.checks().size() == after.checks().size()
        && !vary()
        && added.stream()
            .noneMatch(
                column ->
                    column.notNull()
                        && (column.missing() == null || column.missing().text() == null));
  }

  /** Whether one of them has no fixed value. */
  boolean vary() {
    return added.stream().anyMatch(AddedColumns::varies);
  }

  /** The relation with the columns. */
  Relation relation() {
    return after;
  }

  /** Fails unless the rows can stay. They may have some of the added columns already. */
  public void check(Batch rows, Environment environment) {
    if (rows.size() > 0 && vary()) {
      throw SqlException.unsupported(
          "adding a column whose value differs from row to row to "
              + before.describe()
              + ", which has rows,",
          "Compute the value in a view or in a query.");
    }
    // A row that was not too far ahead when it was written stays, whatever the limit is now.
    boolean timed =
        after.watermark() != null && after.watermark().origin() == Relation.Origin.DECLARED;
    new Admission(
            after.withOptions(timed ? Map.of("max_future", "off") : Map.of()),
            IntStream.range(0, rows.width()).boxed().toList())
        .admit(rows, environment)
        .orThrow();
  }

  private static boolean varies(ColumnDefinition column) {
    return column.generated() != null
        || column.fallback() != null
            && Exprs.contains(
                column.fallback().expression(),
                part ->
                    part instanceof Expr.Call call
                        && Functions.volatility(call) == Volatility.VOLATILE);
  }
}
