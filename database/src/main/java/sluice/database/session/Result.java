package sluice.database.session;

import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A statement that has started: its rows, if it has any, and its command tag for a number of rows
 * sent.
 */
record Result(@Nullable Cursor rows, LongFunction<String> tag) {
  static Result done(String tag) {
    return new Result(null, count -> tag);
  }

  static Result rows(Cursor rows, LongFunction<String> tag) {
    return new Result(rows, tag);
  }

  static Result selected(Cursor rows) {
    return new Result(rows, count -> "SELECT " + count);
  }
}
