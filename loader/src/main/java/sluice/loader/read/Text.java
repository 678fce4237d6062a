package sluice.loader.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.connectors.decode.Transcoder;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A window that moves over a file, in UTF-8. It holds at least the record being read. */
final class Text implements AutoCloseable {
  /** With its origin, a record of this size stays within what the server takes. */
  static final int MAX_RECORD_BYTES = 8 << 20;

  private static final int KEPT_OF_OVERSIZED = 64 << 10;
  private static final int BLOCK = 256 << 10;

  private final InputStream bytes;
  private final @Nullable Transcoder transcoder;
  private final ByteWriter window = new ByteWriter(2 * BLOCK);
  private final byte[] block = new byte[BLOCK];
  private final boolean returnEndsLine;
  private int position;
  private long line = 1;
  private boolean ended;

  Text(Input input, Encoding encoding) throws IOException {
    bytes = input.open();
    transcoder = encoding.charset().equals(UTF_8) ? null : new Transcoder(encoding.charset());
    try {
      bytes.skipNBytes(encoding.markLength());
      fill();
    } catch (IOException failure) {
      bytes.close();
      throw failure;
    }
    returnEndsLine = hasLoneReturns();
  }

  byte[] data() {
    return window.array();
  }

  /** Where the next record starts. */
  int position() {
    return position;
  }

  int limit() {
    return window.size();
  }

  /** Whether the limit is the end of the file. */
  boolean ended() {
    return ended;
  }

  long line() {
    return line;
  }

  /** Whether anything is left. It may move the window. */
  boolean hasMore() throws IOException {
    while (position == limit() && !ended) {
      fill();
    }
    return position < limit();
  }

  /** Brings in more, unless the record at the position is too long already. It moves the window. */
  boolean fill() throws IOException {
    int kept = limit() - position;
    if (kept > MAX_RECORD_BYTES) {
      return false;
    }
    window.clear().write(data(), position, position + kept);
    position = 0;
    // A carriage return at the limit might be half of a line end.
    do {
      int count = bytes.readNBytes(block, 0, BLOCK);
      ended = count < BLOCK;
      if (transcoder == null) {
        window.write(block, 0, count);
      } else {
        transcoder.convert(block, 0, count, ended, window);
      }
    } while (!ended && data()[limit() - 1] == '\r' && limit() <= 2 * MAX_RECORD_BYTES);

    return true;
  }

  /** The length of the line end at that place, or 0. */
  int lineEnd(int at) {
    byte[] data = data();
    if (data[at] != '\r') {
      return data[at] == '\n' ? 1 : 0;
    }
    if (at + 1 < limit() && data[at + 1] == '\n') {
      return 2;
    }
    return returnEndsLine ? 1 : 0;
  }

  /** Moves to the start of the next line, given where this one ends. */
  void endLine(int at) {
    position = at < limit() ? at + lineEnd(at) : at;
    line++;
  }

  /** Moves on, counting the lines passed. */
  void advance(int to) {
    for (int at = position; at < to; at++) {
      line += lineEnd(at) == 1 ? 1 : 0;
    }
    position = to;
  }

  /** Makes the rest of the line a row with no cells, and moves past it. */
  void takeLine(Row row) throws IOException {
    int end = findLineEnd();
    while (end < 0 && fill()) {
      end = findLineEnd();
    }
    if (end >= 0 && end - position <= MAX_RECORD_BYTES) {
      row.start(data(), position, line);
      row.endAt(end);
    } else {
      row.start(Arrays.copyOfRange(data(), position, position + KEPT_OF_OVERSIZED), 0, line);
      row.endAt(KEPT_OF_OVERSIZED);
      row.fail(tooLong());
      for (; end < 0; end = findLineEnd()) {
        position = limit();
        fill();
      }
    }
    endLine(end);
  }

  void skipLines(long count) throws IOException {
    Row skipped = new Row();
    while (line <= count && hasMore()) {
      takeLine(skipped);
    }
  }

  static SqlException tooLong() {
    return new SqlException(
        SqlState.PROGRAM_LIMIT_EXCEEDED, "record is longer than " + MAX_RECORD_BYTES + " bytes");
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }

  private int findLineEnd() {
    byte[] data = data();
    int limit = limit();
    for (int at = position; at < limit; at++) {
      if (data[at] <= '\r' && lineEnd(at) > 0) {
        return at;
      }
    }
    return ended ? limit : -1;
  }

  /** As in {@code COPY}, a carriage return alone ends a line only if the first line ends so. */
  private boolean hasLoneReturns() {
    byte[] data = data();
    int at = 0;
    while (at < limit() && data[at] != '\r' && data[at] != '\n') {
      at++;
    }
    int first = at;
    while (at < limit() && data[at] == '\r') {
      at++;
    }
    return at > first && (at == limit() || data[at] != '\n');
  }
}
