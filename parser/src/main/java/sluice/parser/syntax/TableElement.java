package sluice.parser.syntax;

import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** A column or a constraint in the definition of a table or a stream. */
public sealed interface TableElement {
  /** An expression and its text. */
  record Written(SqlNode expression, String sql) {}

  /** A column. Its {@code CHECK} and {@code PRIMARY KEY} follow it as elements of their own. */
  record Column(
      SqlIdentifier name,
      TypeName type,
      boolean notNull,
      @Nullable Written fallback,
      @Nullable Written generated,
      @Nullable SqlIdentifier collation)
      implements TableElement {}

  /** {@code CHECK}. */
  record Check(@Nullable String name, Written condition) implements TableElement {}

  /** {@code PRIMARY KEY}. */
  record PrimaryKey(List<SqlIdentifier> columns, int position) implements TableElement {}

  /** {@code WATERMARK FOR column AS value}. */
  record Watermark(SqlIdentifier column, SqlNode value, int position) implements TableElement {}
}
