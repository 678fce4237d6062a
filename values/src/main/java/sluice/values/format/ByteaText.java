package sluice.values.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Strings;

/** The two text forms of bytes: hexadecimal, and printable with octal escapes. */
public final class ByteaText {
  private ByteaText() {}

  static byte[] parse(String text) {
    return text.startsWith("\\x") ? parseHex(text.substring(2)) : parseEscaped(text);
  }

  public static byte[] parseHex(String text) {
    ByteWriter out = new ByteWriter(text.length() / 2);
    int at = 0;
    while (at < text.length()) {
      if (Strings.isSpace(text.charAt(at))) {
        at++;
      } else {
        out.writeByte(hexDigit(text, at) << 4 | hexDigit(text, at + 1));
        at += 2;
      }
    }
    return out.toArray();
  }

  public static byte[] parseEscaped(String text) {
    byte[] source = text.getBytes(UTF_8);
    ByteWriter out = new ByteWriter(source.length);
    int at = 0;
    while (at < source.length) {
      if (source[at] != '\\') {
        out.writeByte(source[at++]);
      } else if (at + 1 < source.length && source[at + 1] == '\\') {
        out.writeByte('\\');
        at += 2;
      } else if (at + 3 < source.length
          && (source[at + 1] & ~3) == '0'
          && (source[at + 2] & ~7) == '0'
          && (source[at + 3] & ~7) == '0') {
        out.writeByte((source[at + 1] & 3) << 6 | (source[at + 2] & 7) << 3 | source[at + 3] & 7);
        at += 4;
      } else {
        throw new SqlException(
            SqlState.INVALID_TEXT_REPRESENTATION, "invalid input syntax for type bytea");
      }
    }
    return out.toArray();
  }

  public static String formatEscaped(byte[] bytes) {
    StringBuilder out = new StringBuilder();
    for (byte next : bytes) {
      if (next <= 0) {
        out.append('\\').append(next >> 6 & 3).append(next >> 3 & 7).append(next & 7);
      } else {
        out.append(next == '\\' ? "\\" : "").append((char) next);
      }
    }
    return out.toString();
  }

  private static int hexDigit(String text, int at) {
    if (at == text.length()) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "invalid hexadecimal data: odd number of digits");
    }
    if (!HexFormat.isHexDigit(text.charAt(at))) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "invalid hexadecimal digit: \"" + Character.toString(text.codePointAt(at)) + "\"");
    }
    return HexFormat.fromHexDigit(text.charAt(at));
  }
}
