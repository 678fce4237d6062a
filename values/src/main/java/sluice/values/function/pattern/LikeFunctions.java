package sluice.values.function.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.Utf8;
import sluice.values.function.Memo;
import sluice.values.function.Slice;
import sluice.values.function.SqlFunction;
import sluice.values.function.text.StringFunctions;
import sluice.values.type.Strings;

/** {@code LIKE} and {@code SIMILAR TO}. */
public final class LikeFunctions {
  private static final String TEXTS = "(text|bpchar|name, text) -> bool";

  private LikeFunctions() {}

  @SqlFunction(value = "~~" + TEXTS, doc = "`LIKE`.")
  public static boolean like(Slice text, Slice pattern) {
    return matches(text, pattern, true);
  }

  @SqlFunction(value = "!~~" + TEXTS, doc = "`NOT LIKE`.")
  public static boolean notLike(Slice text, Slice pattern) {
    return !like(text, pattern);
  }

  @SqlFunction(value = "~~(bytea, bytea) -> bool", doc = "`LIKE`.")
  public static boolean bytesLike(Slice bytes, Slice pattern) {
    return matches(bytes, pattern, false);
  }

  @SqlFunction(value = "!~~(bytea, bytea) -> bool", doc = "`NOT LIKE`.")
  public static boolean bytesNotLike(Slice bytes, Slice pattern) {
    return !bytesLike(bytes, pattern);
  }

  @SqlFunction(value = "~~*" + TEXTS, doc = "`ILIKE`.")
  public static boolean likeInAnyCase(String text, String pattern, Memo<String, Slice> lowered) {
    return like(lower(text), lowered.get(pattern, LikeFunctions::lower));
  }

  @SqlFunction(value = "!~~*" + TEXTS, doc = "`NOT ILIKE`.")
  public static boolean notLikeInAnyCase(String text, String pattern, Memo<String, Slice> lowered) {
    return !likeInAnyCase(text, pattern, lowered);
  }

  @SqlFunction(
      value = "like_escape(text, text) -> text",
      doc = "Rewrites a `LIKE` pattern from the given escape character to the backslash.")
  public static String likeEscape(String pattern, String escape) {
    int marker = escapeCharacter(escape);
    StringBuilder out = new StringBuilder();
    boolean escaped = false;
    for (int character : pattern.codePoints().toArray()) {
      boolean starts = character == marker && !escaped;
      out.append(character == '\\' && !escaped && !starts ? "\\" : "")
          .appendCodePoint(starts ? '\\' : character);
      escaped = starts;
    }
    return out.toString();
  }

  @SqlFunction(
      value = "similar_to_escape(text, text='\\') -> text",
      doc = "Turns a `SIMILAR TO` pattern into a regular expression.")
  public static String similarToRegex(String pattern, String escape) {
    return SimilarPattern.toRegex(pattern, escapeCharacter(escape));
  }

  static int escapeCharacter(String escape) {
    if (Strings.length(escape) > 1) {
      throw new SqlException(SqlState.INVALID_ESCAPE_SEQUENCE, "invalid escape string")
          .withHint("Escape string must be empty or one character.");
    }
    return escape.isEmpty() ? -1 : escape.codePointAt(0);
  }

  private static Slice lower(String text) {
    return new Slice(StringFunctions.lower(text).getBytes(UTF_8));
  }

  /** On a mismatch only the last {@code %} takes more, so the time is at worst quadratic. */
  private static boolean matches(Slice subject, Slice wanted, boolean characters) {
    byte[] text = subject.data();
    byte[] pattern = wanted.data();
    int at = subject.from();
    int next = wanted.from();
    int retryAt = -1;
    int retryNext = -1;
    while (at < subject.to()) {
      boolean more = next < wanted.to();
      if (more && pattern[next] == '%') {
        retryNext = ++next;
        retryAt = at;
        if (next == wanted.to()) {
          return true;
        }
      } else if (more && pattern[next] == '_') {
        at += characters ? Utf8.sequenceLength(text[at]) : 1;
        next++;
      } else {
        if (more && pattern[next] == '\\' && ++next == wanted.to()) {
          throw new SqlException(
              SqlState.INVALID_ESCAPE_SEQUENCE, "LIKE pattern must not end with escape character");
        }
        if (more && pattern[next] == text[at]) {
          at++;
          next++;
        } else if (retryAt < 0) {
          return false;
        } else {
          retryAt += characters ? Utf8.sequenceLength(text[retryAt]) : 1;
          at = retryAt;
          next = retryNext;
        }
      }
    }
    while (next < wanted.to() && pattern[next] == '%') {
      next++;
    }
    return next == wanted.to();
  }
}
