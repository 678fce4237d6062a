package sluice.values.expression;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;

/** What an expression may ask about besides its row. */
public interface Environment {
  Formats formats();

  /** The value of {@code now()}, in microseconds since 1970. */
  long now();

  /** A parameter's value, in the form that {@link sluice.values.column.Values} gives. */
  default @Nullable Object parameter(int slot) {
    throw new SqlException(SqlState.UNDEFINED_PARAMETER, "there is no parameter $" + (slot + 1));
  }

  /** The value of a subquery for the given values of its operands. */
  default @Nullable Object subquery(Expr.Subquery subquery, List<@Nullable Object> operands) {
    throw SqlException.unsupported("a subquery here", "Use a join.");
  }

  /**
   * Something that only a session has, such as its settings or the catalog, for a function that
   * asks about it.
   */
  default <T> T service(Class<T> type) {
    throw SqlException.unsupported(
        "a function that depends on the session", "Use it in a plain SELECT.");
  }

  /** Throws if the statement has been cancelled. Long loops call it. */
  default void checkCancelled() {}

  /** An environment of settings and a time, and nothing else. */
  record Fixed(Formats formats, long now) implements Environment {}
}
