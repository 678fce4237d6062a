package sluice.values.function.pattern;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * A pattern of {@code SIMILAR TO}, as regular expressions: one for each of the parts into which up
 * to two markers, an escape and a quote, divide it.
 */
public final class SimilarPattern {
  private final List<Pattern> parts;
  private final Pattern whole;
  private final Pattern afterFirst;

  SimilarPattern(String pattern, int escape) {
    List<String> regexes = translate(pattern, escape);
    whole = RegexSyntax.compile(join(regexes), "");
    List<String> three = new ArrayList<>(regexes);
    if (three.size() == 1) {
      three.add(0, "");
    }
    three.add("");
    parts = three.stream().limit(3).map(part -> RegexSyntax.compile(part, "")).toList();
    afterFirst = RegexSyntax.compile("(?:" + three.get(1) + ")(?:" + three.get(2) + ")", "");
  }

  /** The one regular expression that Postgres makes of a pattern. */
  static String toRegex(String pattern, int escape) {
    return join(translate(pattern, escape));
  }

  /**
   * The text between the markers. The part before them takes as little as it can, and the part
   * between them as much. Java's engine takes the first way to match, so each split is tried.
   */
  @Nullable String marked(String text) {
    Search all = new Search(whole, text, 0);
    if (!all.find()) {
      return null;
    }
    Search first = all.with(parts.get(0));
    Search rest = all.with(afterFirst);
    int from = 0;
    while (from < text.length() && !(rest.spans(from, text.length()) && first.spans(0, from))) {
      from = text.offsetByCodePoints(from, 1);
    }
    Search middle = all.with(parts.get(1));
    Search last = all.with(parts.get(2));
    int to = text.length();
    while (to > from && !(last.spans(to, text.length()) && middle.spans(from, to))) {
      to = text.offsetByCodePoints(to, -1);
    }
    return text.substring(from, to);
  }

  private static String join(List<String> parts) {
    return "^(?:"
        + parts.get(0)
        + (parts.size() > 1 ? "){1,1}?(" + parts.get(1) : "")
        + (parts.size() > 2 ? "){1,1}(?:" + parts.get(2) : "")
        + ")$";
  }

  private static List<String> translate(String pattern, int escape) {
    List<String> parts = new ArrayList<>();
    StringBuilder out = new StringBuilder();
    boolean escaped = false;
    // Brackets nest in [[:alpha:]], and one that comes first in a class does not close it.
    int brackets = 0;
    int classStart = 0;
    for (int character : pattern.codePoints().toArray()) {
      if (escaped && character == '"' && brackets == 0) {
        parts.add(out.toString());
        out.setLength(0);
      } else if (escaped) {
        out.append('\\').appendCodePoint(character);
      } else if (character != escape && brackets == 0) {
        out.append(outsideClass(character));
        brackets = character == '[' ? 1 : 0;
        classStart = out.length();
      } else if (character != escape) {
        boolean leads =
            out.length() == classStart
                || out.length() == classStart + 1 && out.charAt(classStart) == '^';
        brackets += character == '[' ? 1 : character == ']' && !leads ? -1 : 0;
        out.append(character == '\\' ? "\\" : "").appendCodePoint(character);
      }
      escaped = !escaped && character == escape;
    }
    parts.add(out.toString());
    if (parts.size() > 3) {
      throw new SqlException(
          SqlState.INVALID_ESCAPE_SEQUENCE,
          "SQL regular expression may not contain more than two escape-double-quote separators");
    }
    return parts;
  }

  private static String outsideClass(int character) {
    return switch (character) {
      case '%' -> ".*";
      case '_' -> ".";
      case '(' -> "(?:";
      case '\\', '.', '^', '$' -> "\\" + (char) character;
      default -> Character.toString(character);
    };
  }
}
