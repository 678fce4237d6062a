package sluice.parser.syntax;

import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;

/** A statement as written. */
public sealed interface Command
    permits Command.Query,
        Command.Explain,
        Command.Show,
        Command.ShowCreate,
        Write,
        Declaration,
        AccessChange,
        Control {
  /** A query. */
  record Query(SqlNode query) implements Command {}

  /** {@code EXPLAIN}. */
  record Explain(Command command) implements Command {}

  /** {@code SHOW QUERIES}, {@code STREAMS}, {@code SINKS} or {@code TABLES}. */
  record Show(ObjectKind what) implements Command {}

  /** {@code SHOW CREATE}. */
  record ShowCreate(ObjectKind what, SqlIdentifier name) implements Command {}
}
