package sluice.values.type;

import static java.nio.charset.StandardCharsets.UTF_8;

import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.memory.Budget;

/** Text as SQL counts and orders it: by code point. */
public final class Strings {
  /** The longest value that a function builds, in characters. */
  public static final int MAX_LENGTH = Math.min(64 << 20, Budget.ROW);

  private static final int NAME_BYTES = 63;

  private Strings() {}

  public static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  /** Where the given number of characters end, kept within the text. */
  public static int offset(String text, long characters) {
    if (characters <= 0) {
      return 0;
    }
    return characters >= length(text)
        ? text.length()
        : text.offsetByCodePoints(0, (int) characters);
  }

  public static int compare(String left, String right) {
    int shared = Math.min(left.length(), right.length());
    for (int i = 0; i < shared; i++) {
      if (left.charAt(i) != right.charAt(i)) {
        return Integer.compare(left.codePointAt(i), right.codePointAt(i));
      }
    }
    return Integer.compare(left.length(), right.length());
  }

  /** The text without trailing spaces, which do not count in a {@code char(n)}. */
  public static String unpad(String text) {
    int end = text.length();
    while (end > 0 && text.charAt(end - 1) == ' ') {
      end--;
    }
    return text.substring(0, end);
  }

  /** Whether C's {@code isspace} holds, which is what Postgres skips around a value. */
  public static boolean isSpace(int character) {
    return character == ' ' || (character >= '\t' && character <= '\r');
  }

  public static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isSpace(text.charAt(start))) {
      start++;
    }
    while (end > start && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  /** Cuts or pads text for a string type. Unless the cast is explicit, only spaces may be cut. */
  public static String fit(String text, SqlType type, boolean explicit) {
    if (type.kind() == Kind.NAME) {
      return clipName(text);
    }
    if (type.precision() == SqlType.ANY) {
      return text;
    }
    int missing = type.precision() - length(text);
    if (missing >= 0) {
      return type.kind() == Kind.CHAR ? text + " ".repeat(missing) : text;
    }
    int end = offset(text, type.precision());
    if (!explicit && unpad(text).length() > end) {
      throw new SqlException(
          SqlState.STRING_DATA_RIGHT_TRUNCATION, "value too long for type " + type);
    }
    return text.substring(0, end);
  }

  /** Refuses to build a value of this length if it is over the limit. */
  public static int checkLength(long length) {
    if (length > MAX_LENGTH) {
      throw new SqlException(SqlState.PROGRAM_LIMIT_EXCEEDED, "requested length too large")
          .withDetail("A computed value holds at most " + MAX_LENGTH + " characters.");
    }
    return (int) length;
  }

  private static String clipName(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length <= NAME_BYTES) {
      return text;
    }
    int end = NAME_BYTES;
    while ((bytes[end] & 0xc0) == 0x80) {
      end--;
    }
    return new String(bytes, 0, end, UTF_8);
  }
}
