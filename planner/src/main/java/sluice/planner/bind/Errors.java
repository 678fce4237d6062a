package sluice.planner.bind;

import java.util.Locale;
import java.util.function.Supplier;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.Nodes;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Makes errors that point into the statement. */
final class Errors {
  private Errors() {}

  static SqlException error(SqlState state, int position, String pattern, Object... arguments) {
    return new SqlException(state, String.format(Locale.ROOT, pattern, arguments)).at(position);
  }

  static SqlException error(SqlState state, SqlNode node, String pattern, Object... arguments) {
    return error(state, Nodes.position(node), pattern, arguments);
  }

  static SqlException unsupported(int position, String feature, String hint) {
    return SqlException.unsupported(feature, hint).at(position);
  }

  /** Runs a step of the engine, whose errors know no position. */
  static <T> T at(int position, Supplier<T> step) {
    try {
      return step.get();
    } catch (SqlException e) {
      throw e.at(position);
    }
  }
}
