package sluice.values.catalog;

import org.jspecify.annotations.Nullable;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.expression.Environment;
import sluice.values.plan.Expr;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * A column of a relation.
 *
 * @param fallback the {@code DEFAULT}, which reads no column
 * @param generated the value of a generated column, over the relation's columns
 * @param missing the value in rows that were stored before the column was added
 */
public record ColumnDefinition(
    String name,
    SqlType type,
    boolean notNull,
    @Nullable Written fallback,
    @Nullable Written generated,
    Expr.@Nullable Constant missing) {
  /** A column without constraints. */
  public static ColumnDefinition of(Field field) {
    return new ColumnDefinition(field.name(), field.type(), false, null, null, null);
  }

  public ColumnDefinition asNotNull() {
    return new ColumnDefinition(name, type, true, fallback, generated, missing);
  }

  /** Appends the value that the column takes when it is given none. */
  public void appendDefault(ColumnBuilder into, Environment environment) {
    Values.append(
        type,
        into,
        fallback == null ? null : Programs.evaluate(fallback.expression(), environment));
  }

  public Field field() {
    return new Field(name, type);
  }
}
