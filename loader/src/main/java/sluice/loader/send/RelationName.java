package sluice.loader.send;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The name of a stream or table, as the user typed it.
 *
 * @param sql the name in quotes, with its schema if it has one
 */
public record RelationName(String typed, String sql) {
  private static final String PART = "([\\p{L}_][\\p{L}\\p{N}_$]*|\"(?:[^\"]|\"\")+\")";
  private static final Pattern NAME = Pattern.compile("(?:" + PART + "\\.)?" + PART);

  /**
   * Reads the text as SQL would. Text that is no name in SQL, such as {@code my-file}, is the name
   * as it stands.
   */
  public static RelationName of(String typed) {
    if (typed.isEmpty()) {
      throw new SqlException(
          SqlState.INVALID_NAME, "the name of a stream or table cannot be empty");
    }
    Matcher parts = NAME.matcher(typed);
    if (!parts.matches()) {
      return new RelationName(typed, quote(typed));
    }
    return new RelationName(
        typed, (parts.group(1) == null ? "" : fold(parts.group(1)) + ".") + fold(parts.group(2)));
  }

  static String quote(String identifier) {
    return '"' + identifier.replace("\"", "\"\"") + '"';
  }

  @Override
  public String toString() {
    return typed;
  }

  private static String fold(String part) {
    return part.startsWith("\"")
        ? part
        : quote(
            Pattern.compile("[A-Z]+")
                .matcher(part)
                .replaceAll(capitals -> capitals.group().toLowerCase(Locale.ROOT)));
  }
}
