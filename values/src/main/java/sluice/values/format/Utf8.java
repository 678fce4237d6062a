package sluice.values.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Checks that bytes are text: well-formed UTF-8 without NUL. */
public final class Utf8 {
  private Utf8() {}

  public static String decode(byte[] source, int from, int to) {
    check(source, from, to);
    return new String(source, from, to - from, UTF_8);
  }

  /** Refuses bytes that are not text, and returns the number of characters. */
  public static int check(byte[] source, int from, int to) {
    int at = from;
    while (at + Long.BYTES <= to && isAscii(Digits.word(source, at))) {
      at += Long.BYTES;
    }
    if (at > from && to - at < Long.BYTES && isAscii(Digits.word(source, to - Long.BYTES))) {
      return to - from;
    }
    while (at < to && source[at] > 0) {
      at++;
    }
    int characters = at - from;
    while (at < to) {
      int length = sequenceLength(source[at]);
      if (at + length > to || !isCharacter(source, at, length)) {
        throw new SqlException(
            SqlState.CHARACTER_NOT_IN_REPERTOIRE,
            "invalid byte sequence for encoding \"UTF8\": "
                + HexFormat.ofDelimiter(" ")
                    .withPrefix("0x")
                    .formatHex(source, at, Math.min(at + length, to)));
      }
      at += length;
      characters++;
    }
    return characters;
  }

  /** The number of bytes in the character that starts with this one. */
  public static int sequenceLength(byte first) {
    int ones = Integer.numberOfLeadingZeros(~first << 24);
    return ones >= 2 && ones <= 4 ? ones : 1;
  }

  /** Whether eight bytes are ASCII, and none is NUL. */
  private static boolean isAscii(long word) {
    return ((word - 0x0101010101010101L | word) & Digits.HIGH_BITS) == 0;
  }

  private static boolean isCharacter(byte[] source, int at, int length) {
    if (length == 1) {
      return source[at] > 0;
    }
    int value = source[at] & 0x7f >> length;
    for (int i = 1; i < length; i++) {
      if ((source[at + i] & 0xc0) != 0x80) {
        return false;
      }
      value = value << 6 | source[at + i] & 0x3f;
    }
    return switch (length) {
      case 2 -> value >= 0x80;
      case 3 -> value >= 0x800 && !Character.isSurrogate((char) value);
      default -> value >= 0x10000 && value <= Character.MAX_CODE_POINT;
    };
  }
}
