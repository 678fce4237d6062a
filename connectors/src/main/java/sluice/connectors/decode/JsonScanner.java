package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Walks the JSON of one record, checking it, without making objects. */
public final class JsonScanner {
  private static final int MAX_DEPTH = 500;
  private static final byte[] TRUE = "true".getBytes(UTF_8);
  private static final byte[] FALSE = "false".getBytes(UTF_8);
  private static final byte[] NULL = "null".getBytes(UTF_8);

  private byte[] data = new byte[0];
  private int at;
  private int end;

  public void reset(byte[] source, int from, int to) {
    data = source;
    at = from;
    end = to;
  }

  public int position() {
    return at;
  }

  /** Passes over white space, and gives the byte after it, or -1 at the end. */
  public int peek() {
    while (at < end
        && (data[at] == ' ' || data[at] == '\t' || data[at] == '\r' || data[at] == '\n')) {
      at++;
    }
    return at < end ? data[at] & 0xff : -1;
  }

  public boolean accept(char character) {
    peek();
    return take(character);
  }

  public void expect(char character) {
    if (!accept(character)) {
      throw expected("\"" + character + "\"");
    }
  }

  public void expectEnd() {
    if (peek() >= 0) {
      throw expected("the end of the line");
    }
  }

  public void skipValue() {
    skipValue(0);
  }

  /** Passes over a string, and tells whether it has escapes. */
  public boolean skipString() {
    if (!accept('"')) {
      throw expected("a string");
    }
    boolean escaped = false;
    while (!take('"')) {
      if (at == end || (data[at] & 0xff) < ' ') {
        throw expected("a closing quote");
      }
      if (data[at++] == '\\') {
        escaped = true;
        skipEscape();
      }
    }
    return escaped;
  }

  /**
   * Writes the value of a string that {@link #skipString} has passed; the range leaves out its
   * quotes.
   */
  public static void unescape(byte[] data, int from, int to, ByteWriter out) {
    int at = from;
    while (at < to) {
      byte character = data[at++];
      if (character != '\\') {
        out.writeByte(character);
      } else if (data[at++] != 'u') {
        int index = "bfnrt".indexOf(data[at - 1]);
        out.writeByte(index < 0 ? data[at - 1] : "\b\f\n\r\t".charAt(index));
      } else {
        int point = hex(data, at);
        at += 4;
        if (Character.isHighSurrogate((char) point)
            && at + 6 <= to
            && data[at] == '\\'
            && data[at + 1] == 'u'
            && Character.isLowSurrogate((char) hex(data, at + 2))) {
          point = Character.toCodePoint((char) point, (char) hex(data, at + 2));
          at += 6;
        }
        writeCodePoint(point, out);
      }
    }
  }

  private static int hex(byte[] data, int from) {
    int value = 0;
    for (int at = from; at < from + 4; at++) {
      value = value << 4 | Character.digit(data[at], 16);
    }
    return value;
  }

  private static void writeCodePoint(int point, ByteWriter out) {
    if (point == 0) {
      throw new SqlException(
              SqlState.UNTRANSLATABLE_CHARACTER, "unsupported Unicode escape sequence")
          .withDetail("\\u0000 cannot be converted to text.");
    }
    if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
      throw invalid("Unicode surrogates must come in pairs.");
    }
    int following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    out.writeByte(following == 0 ? point : 0xff80 >> following | point >> 6 * following);
    for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
      out.writeByte(0x80 | (point >> shift & 0x3f));
    }
  }

  private void skipValue(int depth) {
    if (depth > MAX_DEPTH) {
      throw new SqlException(
          SqlState.STATEMENT_TOO_COMPLEX, "JSON is nested more than " + MAX_DEPTH + " deep");
    }
    switch (peek()) {
      case '"' -> skipString();
      case '{' -> skipMembers('}', depth);
      case '[' -> skipMembers(']', depth);
      case 't' -> skipWord(TRUE);
      case 'f' -> skipWord(FALSE);
      case 'n' -> skipWord(NULL);
      default -> skipNumber();
    }
  }

  private void skipMembers(char close, int depth) {
    at++;
    if (accept(close)) {
      return;
    }
    do {
      if (close == '}') {
        skipString();
        expect(':');
      }
      skipValue(depth + 1);
    } while (accept(','));
    expect(close);
  }

  private void skipWord(byte[] word) {
    if (!Arrays.equals(data, at, Math.min(end, at + word.length), word, 0, word.length)) {
      throw expected("a value");
    }
    at += word.length;
  }

  private void skipNumber() {
    boolean negative = take('-');
    if (!take('0')) {
      skipDigits(negative ? "a digit" : "a value");
    }
    if (take('.')) {
      skipDigits("a digit");
    }
    if (take('e') || take('E')) {
      if (!take('+')) {
        take('-');
      }
      skipDigits("a digit");
    }
  }

  private void skipDigits(String wanted) {
    int start = at;
    while (at < end && data[at] >= '0' && data[at] <= '9') {
      at++;
    }
    if (at == start) {
      throw expected(wanted);
    }
  }

  private void skipEscape() {
    if (take('u')) {
      if (at + 4 > end || hex(data, at) < 0) {
        throw expected("four hexadecimal digits");
      }
      at += 4;
    } else if (at < end && "\"\\/bfnrt".indexOf(data[at]) >= 0) {
      at++;
    } else {
      throw expected("an escape sequence");
    }
  }

  private boolean take(char character) {
    if (at < end && data[at] == character) {
      at++;
      return true;
    }
    return false;
  }

  private SqlException expected(String wanted) {
    return invalid(
        "Expected "
            + wanted
            + ", but "
            + (at == end ? "the line ended" : "found " + Hints.excerpt(data, at, end))
            + ".");
  }

  private static SqlException invalid(String detail) {
    return new SqlException(
            SqlState.INVALID_TEXT_REPRESENTATION, "invalid input syntax for type json")
        .withDetail(detail);
  }
}
