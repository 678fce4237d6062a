package sluice.values.format;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.memory.Budget;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;
import sluice.values.type.Strings;

/** The text of one-dimensional arrays, as in <code>{1,NULL,"a b"}</code>. */
final class ArrayText {
  private static final Pattern BOUNDS =
      Pattern.compile("\\[(?:([+-]?\\d+):)?([+-]?\\d+)]\\s*=\\s*");

  private final String text;
  private int at;

  private ArrayText(String text) {
    this.text = text;
  }

  static List<@Nullable Object> parse(SqlType element, String text, Formats formats) {
    List<@Nullable Object> values = new ArrayList<>();
    for (String item : new ArrayText(text).items()) {
      values.add(item == null ? null : TextFormat.parse(element, item, formats));
    }
    return values;
  }

  static String format(SqlType element, List<?> values, Formats formats) {
    StringJoiner out = new StringJoiner(",", "{", "}");
    for (Object value : values) {
      out.add(value == null ? "NULL" : quote(TextFormat.format(element, value, formats)));
    }
    return out.toString();
  }

  static SqlException multidimensional() {
    return SqlException.unsupported("an array of more than one dimension", "Use jsonb.");
  }

  static SqlException lowerBound() {
    return SqlException.unsupported(
        "an array that does not start at index 1", "Leave out the bounds.");
  }

  private static String quote(String item) {
    boolean plain =
        !item.isEmpty()
            && !item.equalsIgnoreCase("null")
            && item.chars()
                .noneMatch(next -> Strings.isSpace(next) || "{},\"\\".indexOf(next) >= 0);
    return plain ? item : '"' + item.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private List<@Nullable String> items() {
    skipSpaces();
    Matcher bounds = BOUNDS.matcher(text).region(at, text.length());
    boolean bounded = bounds.lookingAt();
    if (bounded) {
      if (bounds.group(1) != null && !bounds.group(1).equals("1")) {
        throw lowerBound();
      }
      at = bounds.end();
    }
    if (!take('{')) {
      throw malformed("Array value must start with \"{\" or dimension information.");
    }
    List<@Nullable String> items = new ArrayList<>();
    if (!take('}')) {
      if (take('{')) {
        throw multidimensional();
      }
      do {
        items.add(take('"') ? quoted() : bare());
        Budget.checkElements(items.size());
      } while (take(','));
      if (!take('}')) {
        throw malformed(
            at == text.length() ? "Unexpected end of input." : "Unexpected array element.");
      }
    }
    skipSpaces();
    if (at < text.length()) {
      throw malformed("Junk after closing right brace.");
    }
    if (bounded && !bounds.group(2).equals(Integer.toString(items.size()))) {
      throw malformed("Specified array dimensions do not match array contents.");
    }
    return items;
  }

  private String quoted() {
    StringBuilder item = new StringBuilder();
    for (char next = next(); next != '"'; next = next()) {
      item.append(next == '\\' ? next() : next);
    }
    return item.toString();
  }

  private @Nullable String bare() {
    StringBuilder item = new StringBuilder();
    int kept = 0;
    boolean escaped = false;
    char next = next();
    for (; "{},\"".indexOf(next) < 0; next = next()) {
      escaped |= next == '\\';
      item.append(next == '\\' ? next() : next);
      if (!Strings.isSpace(next)) {
        kept = item.length();
      }
    }
    at--;
    if (kept == 0) {
      throw malformed("Unexpected \"" + next + "\" character.");
    }
    String value = item.substring(0, kept);
    return !escaped && value.equalsIgnoreCase("null") ? null : value;
  }

  private char next() {
    if (at == text.length()) {
      throw malformed("Unexpected end of input.");
    }
    return text.charAt(at++);
  }

  private boolean take(char wanted) {
    skipSpaces();
    boolean found = at < text.length() && text.charAt(at) == wanted;
    if (found) {
      at++;
    }
    return found;
  }

  private void skipSpaces() {
    while (at < text.length() && Strings.isSpace(text.charAt(at))) {
      at++;
    }
  }

  private SqlException malformed(String detail) {
    return new SqlException(
            SqlState.INVALID_TEXT_REPRESENTATION, "malformed array literal: \"" + text + "\"")
        .withDetail(detail);
  }
}
