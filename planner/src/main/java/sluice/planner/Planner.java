package sluice.planner;

import java.util.List;
import sluice.engine.error.SqlException;
import sluice.engine.type.Formats;
import sluice.engine.type.SqlType;

/** The two steps from SQL text to a statement. */
public final class Planner {
  private Planner() {}

  /** Parses every statement of the text. Error positions count from the start of the text. */
  public static List<Parsed> parse(String sql) {
    throw SqlException.unsupported("SQL text", "The grammar is not built yet.");
  }

  /** Resolves names and types. Parameter types that are missing or {@code unknown} are inferred. */
  public static Bound bind(
      Parsed parsed, Namespace namespace, Formats formats, List<SqlType> parameterTypes) {
    throw SqlException.unsupported("SQL text", "The grammar is not built yet.");
  }
}
