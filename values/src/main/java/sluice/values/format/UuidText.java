package sluice.values.format;

import java.util.HexFormat;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.values.column.BytesColumn;
import sluice.values.type.Kind;

/** Reads UUIDs. */
final class UuidText {
  private static final Pattern DIGITS = Pattern.compile("(?:\\p{XDigit}{4}-?){7}\\p{XDigit}{4}");
  private static final int USUAL_LENGTH = 36;

  /** Where the two digits of each byte start in the usual spelling. */
  private static final int[] PAIRS = {0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34};

  private static final int[] HYPHENS = {8, 13, 18, 23};

  /** The value of each byte as a digit, or -1. */
  private static final int[] VALUES =
      IntStream.range(0, 256)
          .map(c -> HexFormat.isHexDigit(c) ? HexFormat.fromHexDigit(c) : -1)
          .toArray();

  private UuidText() {}

  static UUID parse(String text) {
    String bare =
        text.startsWith("{") && text.endsWith("}") ? text.substring(1, text.length() - 1) : text;
    if (!DIGITS.matcher(bare).matches()) {
      throw TextFormat.invalid(Kind.UUID, text);
    }
    String digits = bare.replace("-", "");
    return new UUID(
        HexFormat.fromHexDigitsToLong(digits, 0, 16),
        HexFormat.fromHexDigitsToLong(digits, 16, 32));
  }

  /** Reads the usual spelling from its bytes, and leaves any other to the general reader. */
  static ValueReader reader(ValueReader general) {
    return (source, from, to, into) -> {
      byte[] value = to - from == USUAL_LENGTH ? usual(source, from) : null;
      if (value == null) {
        general.read(source, from, to, into);
      } else {
        ((BytesColumn.Builder) into).append(value);
      }
    };
  }

  private static byte @Nullable [] usual(byte[] source, int from) {
    for (int hyphen : HYPHENS) {
      if (source[from + hyphen] != '-') {
        return null;
      }
    }
    byte[] value = new byte[PAIRS.length];
    for (int i = 0; i < value.length; i++) {
      int at = from + PAIRS[i];
      int pair = VALUES[source[at] & 0xff] << 4 | VALUES[source[at + 1] & 0xff];
      if (pair < 0) {
        return null;
      }
      value[i] = (byte) pair;
    }
    return value;
  }
}
