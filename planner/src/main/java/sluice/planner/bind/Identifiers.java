package sluice.planner.bind;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sluice.parser.Keywords;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Writes names so that they read back unchanged, and reads them. */
public final class Identifiers {
  private static final Pattern PLAIN = Pattern.compile("[a-z_][a-z0-9_]*");

  private static final Pattern PART =
      Pattern.compile("\\G\\s*(?:\"((?:[^\"]|\"\")++)\"|([^\\s.\"]+))\\s*(\\.|$)");

  private Identifiers() {}

  /**
   * The words that cannot be written bare everywhere, each with its {@code pg_get_keywords}
   * category.
   */
  public static Map<String, String> keywords() {
    return Keywords.restricted();
  }

  /** The parts of a dotted name that is held in a text, as that of a {@code regclass} is. */
  public static List<String> split(String text) {
    List<String> parts = new ArrayList<>();
    Matcher part = PART.matcher(text);
    while (part.find()) {
      parts.add(
          part.group(1) != null ? part.group(1).replace("\"\"", "\"") : foldAscii(part.group(2)));
      if (part.group(3).isEmpty()) {
        return parts;
      }
    }
    throw new SqlException(SqlState.INVALID_NAME, "invalid name syntax");
  }

  private static String foldAscii(String word) {
    StringBuilder folded = new StringBuilder();
    word.chars().forEach(c -> folded.append((char) (c < 0x80 ? Character.toLowerCase(c) : c)));
    return folded.toString();
  }

  /** The name, in double quotes where Postgres's {@code quote_ident} would add them. */
  public static String quote(String name) {
    return PLAIN.matcher(name).matches() && !Keywords.needsQuotes(name)
        ? name
        : '"' + name.replace("\"", "\"\"") + '"';
  }
}
