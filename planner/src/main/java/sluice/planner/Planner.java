package sluice.planner;

import java.util.List;
import sluice.parser.Parser;
import sluice.parser.SyntaxException;
import sluice.planner.bind.Bound;
import sluice.planner.bind.Namespace;
import sluice.planner.bind.StatementBinder;
import sluice.planner.bind.TypeNames;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** The two steps from SQL text to a statement. */
public final class Planner {
  private Planner() {}

  /** Parses every statement of the text. Error positions count from the start of the text. */
  public static List<Parsed> parse(String sql) {
    try {
      return Parser.parse(sql).stream().map(Parsed::new).toList();
    } catch (SyntaxException e) {
      throw translated(e).at(e.position());
    }
  }

  /** Resolves names and types. Parameter types that are missing or {@code unknown} are inferred. */
  public static Bound bind(
      Parsed parsed, Namespace namespace, Formats formats, List<SqlType> parameterTypes) {
    return StatementBinder.bind(parsed.syntax(), namespace, formats, parameterTypes);
  }

  /** The type that a text such as {@code numeric(10,2)[]} names. */
  public static SqlType type(String name) {
    try {
      return TypeNames.resolve(Parser.parseType(name));
    } catch (SyntaxException e) {
      throw translated(e);
    }
  }

  private static SqlException translated(SyntaxException e) {
    SqlException error = new SqlException(SqlState.valueOf(e.fault().name()), e.getMessage());
    String hint = e.hint();
    return hint == null ? error : error.withHint(hint);
  }
}
