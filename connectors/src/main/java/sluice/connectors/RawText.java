package sluice.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;

/** Shows bytes that may be no text. */
public final class RawText {
  private RawText() {}

  /** The bytes as text, with each that is NUL or not valid UTF-8 written as in {@code \xff}. */
  public static String of(byte[] raw) {
    return of(raw, UTF_8);
  }

  public static String of(byte[] raw, Charset charset) {
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(raw);
    CharBuffer out = CharBuffer.allocate(raw.length * 4);
    while (decoder.decode(in, out, true).isError()) {
      out.put("\\x" + HexFormat.of().toHexDigits(in.get()));
    }
    return out.flip().toString().replace("\0", "\\x00");
  }
}
