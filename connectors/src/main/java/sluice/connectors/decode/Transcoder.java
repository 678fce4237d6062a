package sluice.connectors.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Turns input in another encoding into UTF-8. A byte that has no meaning in the encoding becomes a
 * mark that is not valid UTF-8, so that it fails only its own record, and {@link #restore} can give
 * it back.
 */
public final class Transcoder {
  private static final byte MARK = (byte) 0xff;
  private static final int MARK_LENGTH = 3;

  private final Charset charset;
  private final CharsetDecoder decoder;
  private final CharBuffer characters = CharBuffer.allocate(8192);
  private final ByteWriter pending = new ByteWriter();

  public Transcoder(Charset charset) {
    this.charset = charset;
    this.decoder = charset.newDecoder();
  }

  /** Writes the characters that this input completes. */
  public void convert(byte[] source, int from, int to, boolean last, ByteWriter out) {
    pending.write(source, from, to);
    ByteBuffer in = ByteBuffer.wrap(pending.array(), 0, pending.size());
    CoderResult result;
    do {
      result = decoder.decode(in, characters.clear(), last);
      out.write(characters.flip().toString().getBytes(UTF_8));
      for (int left = result.isError() ? invalidLength(result) : 0; left > 0; left--) {
        int invalid = in.get() & 0xff;
        out.writeByte(MARK).writeByte(0x80 | invalid >> 4).writeByte(0x80 | (invalid & 0xf));
      }
    } while (!result.isUnderflow());
    pending.clear().write(in.array(), in.position(), in.limit());
  }

  /** The input from which a converted record came. */
  public byte[] restore(byte[] converted) {
    ByteWriter out = new ByteWriter(converted.length);
    int start = 0;
    while (start < converted.length) {
      int mark = nextMark(converted, start);
      out.write(new String(converted, start, mark - start, UTF_8).getBytes(charset));
      start = mark + MARK_LENGTH;
      if (start <= converted.length) {
        out.writeByte(converted[mark + 1] << 4 | (converted[mark + 2] & 0xf));
      }
    }
    return out.toArray();
  }

  SqlException invalidInput() {
    return new SqlException(
        SqlState.CHARACTER_NOT_IN_REPERTOIRE,
        "invalid byte sequence for encoding \"" + charset.name() + "\"");
  }

  /** One code unit: the rest of a broken sequence may be a separator or a line end. */
  private int invalidLength(CoderResult result) {
    return Math.min(result.length(), charset.name().startsWith("UTF-16") ? 2 : 1);
  }

  private static int nextMark(byte[] converted, int from) {
    int at = from;
    while (at < converted.length && converted[at] != MARK) {
      at++;
    }
    return at;
  }
}
