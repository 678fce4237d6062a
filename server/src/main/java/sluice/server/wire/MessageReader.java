package sluice.server.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.Utf8;

/** Reads the fields of one message. Running past its end is a protocol error. */
final class MessageReader {
  private final byte[] body;
  private final ByteBuffer fields;

  MessageReader(byte[] body, int length) {
    this.body = body;
    this.fields = ByteBuffer.wrap(body, 0, length);
  }

  byte[] body() {
    return body;
  }

  char readType() {
    return (char) (body[skip(1)] & 0xff);
  }

  /** An unsigned number of two bytes. */
  int readShort() {
    return fields.getChar(skip(Short.BYTES));
  }

  int readInt() {
    return fields.getInt(skip(Integer.BYTES));
  }

  String readString() {
    int start = fields.position();
    int end = start;
    while (end < fields.limit() && body[end] != 0) {
      end++;
    }
    if (end == fields.limit()) {
      throw new SqlException(SqlState.PROTOCOL_VIOLATION, "invalid string in message");
    }
    Utf8.check(body, start, end);
    fields.position(end + 1);
    return new String(body, start, end - start, UTF_8);
  }

  /** All that is left of the message, as text. */
  String readRest() {
    int length = fields.remaining();
    return new String(body, skip(length), length, UTF_8);
  }

  /** A list of format codes, each as whether it means binary. */
  List<Boolean> readFormats() {
    List<Boolean> binary = new ArrayList<>();
    for (int left = readShort(); left > 0; left--) {
      int code = readShort();
      if (code > 1) {
        throw new SqlException(
            SqlState.INVALID_PARAMETER_VALUE, "unsupported format code: " + code);
      }
      binary.add(code == 1);
    }
    return binary;
  }

  /** Passes over bytes, and returns where they start in {@link #body}. */
  int skip(int length) {
    if (length < 0 || length > fields.remaining()) {
      throw new SqlException(SqlState.PROTOCOL_VIOLATION, "insufficient data left in message");
    }
    int start = fields.position();
    fields.position(start + length);
    return start;
  }

  void expectEnd() {
    if (fields.hasRemaining()) {
      throw new SqlException(SqlState.PROTOCOL_VIOLATION, "invalid message format");
    }
  }
}
