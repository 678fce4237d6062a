package sluice.connectors.decode;

import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Rewrites a field that has quotes or escapes as its value. */
final class Escapes {
  private Escapes() {}

  static void unquoteCsv(byte[] data, int from, int to, byte quote, byte escape, ByteWriter out) {
    int size = out.extend(to - from);
    byte[] value = out.array();
    boolean quoted = false;
    int at = from;
    while (at < to) {
      byte character = data[at++];
      if (quoted && character == escape && at < to && (data[at] == quote || data[at] == escape)) {
        value[size++] = data[at++];
      } else if (character == quote) {
        quoted = !quoted;
      } else {
        value[size++] = character;
      }
    }
    out.truncate(size);
  }

  static void unescapeText(byte[] data, int from, int to, ByteWriter out) {
    int at = from;
    while (at < to) {
      byte character = data[at++];
      if (character != '\\') {
        out.writeByte(character);
      } else if (at == to) {
        return;
      } else if (Character.digit(data[at], 8) >= 0) {
        at = number(data, at, Math.min(to, at + 3), 8, out);
      } else if (data[at] == 'x' && at + 1 < to && Character.digit(data[at + 1], 16) >= 0) {
        at = number(data, at + 1, Math.min(to, at + 3), 16, out);
      } else {
        out.writeByte(named(data[at++]));
      }
    }
  }

  private static int number(byte[] data, int from, int to, int radix, ByteWriter out) {
    int value = 0;
    int at = from;
    while (at < to && Character.digit(data[at], radix) >= 0) {
      value = value * radix + Character.digit(data[at++], radix);
    }
    out.writeByte(value);
    return at;
  }

  private static int named(byte letter) {
    return switch (letter) {
      case 'b' -> '\b';
      case 'f' -> '\f';
      case 'n' -> '\n';
      case 'r' -> '\r';
      case 't' -> '\t';
      case 'v' -> 0x0b;
      case '.' ->
          throw new SqlException(SqlState.BAD_COPY_FILE_FORMAT, "end-of-copy marker corrupt")
              .withHint("The marker \\. must be alone on its line.");
      default -> letter;
    };
  }
}
