package sluice.values.function.pattern;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Strings;

/** Rewrites one of Postgres's regular expressions for Java's engine. */
final class RegexSyntax {
  private static final Pattern OPTIONS = Pattern.compile("\\(\\?([a-z]+)\\)");
  private static final Pattern BOUND = Pattern.compile("\\{(\\d{1,3})(?:,(\\d{0,3}))?}");
  private static final Pattern GROUP = Pattern.compile("\\((\\?([:=!]|<[=!]))?");
  private static final Pattern NAMED_CLASS = Pattern.compile("\\[:(\\w*):]");
  private static final Pattern CODE =
      Pattern.compile("x(\\p{XDigit}{1,6})|u(\\p{XDigit}{4})|U(\\p{XDigit}{8})");
  private static final List<String> CLASSES =
      List.of(
          "Alnum", "Alpha", "Blank", "Cntrl", "Graph", "Lower", "Print", "Punct", "Space", "Upper",
          "XDigit");
  private static final String WORD_START = "(?<!\\w)(?=\\w)";
  private static final String WORD_END = "(?<=\\w)(?!\\w)";
  private static final int MOST_REPEATS = 255;

  private final String source;
  private final StringBuilder java = new StringBuilder();
  private int at;
  private int groups;
  private boolean ignoresCase;
  private boolean dotStopsAtLines;
  private boolean anchorsAtLines;
  private boolean expanded;
  private boolean literal;
  private boolean repeatable;

  private RegexSyntax(String source) {
    this.source = source;
  }

  static Pattern compile(String source, String flags) {
    RegexSyntax syntax = new RegexSyntax(source);
    flags.codePoints().forEach(syntax::setFlag);
    try {
      return syntax.compile();
    } catch (PatternSyntaxException e) {
      throw invalid(e.getDescription().toLowerCase(Locale.ROOT));
    }
  }

  private Pattern compile() {
    Matcher options = literal ? null : take(OPTIONS);
    if (options != null) {
      options.group(1).chars().forEach(this::setFlag);
    }
    if (!literal && source.startsWith("***=", at)) {
      literal = true;
      at += 4;
    }
    while (at < source.length()) {
      if (literal) {
        appendLiteral(next());
      } else {
        translateItem();
      }
    }
    return Pattern.compile(
        java.toString(),
        Pattern.UNIX_LINES
            | Pattern.UNICODE_CHARACTER_CLASS
            | (ignoresCase ? Pattern.CASE_INSENSITIVE : 0)
            | (dotStopsAtLines ? 0 : Pattern.DOTALL));
  }

  private void setFlag(int flag) {
    switch (flag) {
      case 'i', 'c' -> ignoresCase = flag == 'i';
      case 'x', 't' -> expanded = flag == 'x';
      case 'q' -> literal = true;
      case 'n', 'm', 'p', 'w', 's' -> {
        dotStopsAtLines = flag != 'w' && flag != 's';
        anchorsAtLines = flag != 'p' && flag != 's';
      }
      case 'b', 'e' ->
          throw SqlException.unsupported(
              "the regular expression option \"" + (char) flag + "\"", "Use the default syntax.");
      default ->
          throw new SqlException(
              SqlState.INVALID_PARAMETER_VALUE,
              "invalid regular expression option: \"" + Character.toString(flag) + "\"");
    }
  }

  private void translateItem() {
    int character = source.codePointAt(at);
    boolean bound =
        character == '{' && at + 1 < source.length() && Character.isDigit(source.charAt(at + 1));
    if (bound || "*+?".indexOf(character) >= 0) {
      translateQuantifier(bound);
    } else if (character == '(') {
      String opening = requireNonNull(take(GROUP)).group();
      groups += opening.equals("(") ? 1 : 0;
      java.append(opening);
      repeatable = false;
    } else if (source.startsWith("[[:<:]]", at) || source.startsWith("[[:>:]]", at)) {
      java.append(source.charAt(at + 3) == '<' ? WORD_START : WORD_END);
      at += "[[:<:]]".length();
    } else if (expanded && (Strings.isSpace(character) || character == '#')) {
      at = character == '#' ? (source + "\n").indexOf('\n', at) : at + 1;
    } else {
      repeatable = "|^$".indexOf(next()) < 0;
      switch (character) {
        case '^' -> java.append(anchorsAtLines ? "(?<![^\\n])" : "\\A");
        case '$' -> java.append(anchorsAtLines ? "(?![^\\n])" : "\\z");
        case '.', '|', ')' -> java.appendCodePoint(character);
        case '[' -> translateClass();
        case '\\' -> translateEscape();
        default -> appendLiteral(character);
      }
    }
  }

  private void translateQuantifier(boolean bound) {
    if (!repeatable) {
      throw invalid("quantifier operand invalid");
    }
    if (bound) {
      Matcher counts = take(BOUND);
      if (counts == null
          || Integer.parseInt(counts.group(1)) > MOST_REPEATS
          || Integer.parseInt("0" + Objects.toString(counts.group(2), "")) > MOST_REPEATS) {
        throw invalid("invalid repetition count(s)");
      }
      java.append(counts.group());
    } else {
      java.appendCodePoint(next());
    }
    if (source.startsWith("?", at)) {
      java.appendCodePoint(next());
    }
    repeatable = false;
  }

  private void translateClass() {
    java.append('[');
    if (source.startsWith("^", at)) {
      java.appendCodePoint(next()).append(dotStopsAtLines ? "\\n" : "");
    }
    int first = at;
    while (at == first || !source.startsWith("]", at)) {
      if (at == source.length()) {
        throw invalid("brackets [] not balanced");
      }
      Matcher named = take(NAMED_CLASS);
      if (named != null) {
        java.append(namedClass(named.group(1)));
      } else {
        int character = next();
        if (character == '\\') {
          translateEscape();
        } else if (character == '-' && at - 1 > first) {
          java.append('-');
        } else {
          appendLiteral(character);
        }
      }
    }
    java.appendCodePoint(next());
  }

  private static String namedClass(String name) {
    return switch (name) {
      case "digit" -> "0-9";
      case "word" -> "\\w";
      case "ascii" -> "\\p{ASCII}";
      case "punct" -> "\\p{P}\\p{S}";
      default ->
          "\\p{"
              + CLASSES.stream()
                  .filter(name::equalsIgnoreCase)
                  .findFirst()
                  .orElseThrow(() -> invalid("invalid character class"))
              + "}";
    };
  }

  private void translateEscape() {
    Matcher code = take(CODE);
    if (code != null) {
      java.append("\\x{").append(code.group().substring(1)).append('}');
      return;
    }
    if (at == source.length()) {
      throw invalid("invalid escape \\ sequence");
    }
    int character = next();
    switch (character) {
      case 'd' -> java.append("[0-9]");
      case 'D' -> java.append("[^0-9]");
      case 'm' -> java.append(WORD_START);
      case 'M' -> java.append(WORD_END);
      case 'y' -> java.append("\\b");
      case 'Y' -> java.append("\\B");
      case 'Z' -> java.append("\\z");
      case 'b' -> appendLiteral('\b');
      case 'B' -> appendLiteral('\\');
      case 'v' -> appendLiteral(0x0b);
      default -> {
        if (character > '0' + groups && character <= '9') {
          throw invalid("invalid backreference number");
        }
        if ("AsSwWacefnrt0123456789".indexOf(character) >= 0) {
          java.append('\\').appendCodePoint(character);
        } else if (character < 0x80 && Character.isLetter(character)) {
          throw invalid("invalid escape \\ sequence");
        } else {
          appendLiteral(character);
        }
      }
    }
  }

  private void appendLiteral(int character) {
    if (Character.isLetter(character)) {
      java.appendCodePoint(character);
    } else {
      java.append("\\x{").append(Integer.toHexString(character)).append('}');
    }
  }

  private int next() {
    int character = source.codePointAt(at);
    at += Character.charCount(character);
    return character;
  }

  private @Nullable Matcher take(Pattern pattern) {
    Matcher found = pattern.matcher(source).region(at, source.length());
    if (!found.lookingAt()) {
      return null;
    }
    at = found.end();
    return found;
  }

  private static SqlException invalid(String reason) {
    return new SqlException(
        SqlState.INVALID_REGULAR_EXPRESSION, "invalid regular expression: " + reason);
  }
}
