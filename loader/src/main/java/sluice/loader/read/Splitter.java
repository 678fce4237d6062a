package sluice.loader.read;

import java.io.IOException;
import java.util.Objects;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Cuts delimited text into records and fields. A quote counts only at the start of a field, and a
 * record with a quote that does not close at the end of one spoils only its first line.
 */
final class Splitter {
  private static final int NEEDS_INPUT = -1;
  private static final int UNCLOSED = -2;

  private final Text text;
  private final char delimiter;
  private final char quote;
  private final char escape;
  private final boolean trims;
  private final boolean standardQuotes;

  /** The bytes that need a look. */
  private final boolean[] special = new boolean[256];

  private boolean ascii;
  private boolean spansLines;
  private boolean trimmed;

  Splitter(Text text, char delimiter, Dialect dialect) {
    this.text = text;
    this.delimiter = delimiter;
    quote = dialect.quote();
    escape = Objects.requireNonNullElse(dialect.escape(), quote);
    trims = !dialect.keepSpaces();
    standardQuotes = quote == '"' && escape == '"';
    for (int code = 0; code < special.length; code++) {
      special[code] =
          code >= 0x80
              || code == delimiter
              || code == quote
              || code == escape
              || "\0\n\r\"".indexOf(code) >= 0;
    }
  }

  /** Reads the next record, and returns false at the end. */
  boolean next(Row row) throws IOException {
    if (!text.hasMore()) {
      return false;
    }
    int end = scan(row);
    while (end == NEEDS_INPUT && text.fill()) {
      end = scan(row);
    }
    if (end < 0 || end - row.start() > Text.MAX_RECORD_BYTES) {
      text.takeLine(row);
      row.fail(
          end != UNCLOSED
              ? Text.tooLong().withHint("A quote on this line may never be closed.")
              : new SqlException(
                      SqlState.BAD_COPY_FILE_FORMAT, "a quoted field does not end with its quote")
                  .withHint(
                      "A quote inside quotes must be doubled. If the file does otherwise, use --escape or --quote none."));
      return true;
    }
    row.endAt(end);
    if (spansLines) {
      text.advance(end);
    }
    text.endLine(end);
    if (!ascii) {
      row.checkText();
    }
    return true;
  }

  /** Whether any value has lost spaces. */
  boolean hasTrimmed() {
    return trimmed;
  }

  /** Returns where the record ends. */
  private int scan(Row row) {
    byte[] data = text.data();
    int limit = text.limit();
    int at = text.position();
    row.start(data, at, text.line());
    ascii = true;
    spansLines = false;
    while (true) {
      int first = skipSpaces(data, at, limit);
      if (first < limit && data[first] == quote) {
        if (first > at || !standardQuotes) {
          row.markUntidy();
        }
        at = quoted(row, data, first + 1, limit);
      } else {
        at = bare(row, data, at, first, limit);
      }
      if (at == limit && !text.ended()) {
        return NEEDS_INPUT;
      }
      if (at < 0 || at == limit || data[at] != delimiter) {
        return at;
      }
      at++;
    }
  }

  private int bare(Row row, byte[] data, int start, int first, int limit) {
    int at = skipOrdinary(data, first, limit);
    while (at < limit && data[at] != delimiter && text.lineEnd(at) == 0) {
      if (data[at] <= 0) {
        ascii = false;
      } else {
        row.markUntidy();
      }
      at = skipOrdinary(data, at + 1, limit);
    }
    int from = trims ? first : start;
    int to = at;
    while (trims && to > from && isSpace(data[to - 1])) {
      to--;
    }
    if (to - from < at - start) {
      trimmed = true;
      row.markUntidy();
    }
    int field = row.size();
    row.add().set(field, from == to ? Cell.Form.NULL : Cell.Form.BARE, data, from, to);
    return at;
  }

  private int quoted(Row row, byte[] data, int from, int limit) {
    boolean escaped = false;
    int at = skipOrdinary(data, from, limit);
    while (at < limit && (data[at] != quote || isEscape(data, at, limit))) {
      if (isEscape(data, at, limit)) {
        escaped = true;
        at++;
      }
      ascii &= data[at] > 0;
      spansLines |= data[at] == '\n' || data[at] == '\r';
      at = skipOrdinary(data, at + 1, limit);
    }
    if (at == limit) {
      return text.ended() ? UNCLOSED : NEEDS_INPUT;
    }
    int end = at + 1;
    while (end < limit && isSpace(data[end]) && text.lineEnd(end) == 0) {
      row.markUntidy();
      end++;
    }
    if (end < limit && data[end] != delimiter && text.lineEnd(end) == 0) {
      return UNCLOSED;
    }
    int field = row.size();
    Cell cell = row.add();
    if (escaped) {
      ByteWriter value = cell.scratch();
      for (int next = from; next < at; next++) {
        value.writeByte(data[isEscape(data, next, at) ? ++next : next]);
      }
      cell.set(field, Cell.Form.QUOTED, value.array(), 0, value.size());
    } else {
      cell.set(field, Cell.Form.QUOTED, data, from, at);
    }
    return end;
  }

  private boolean isEscape(byte[] data, int at, int limit) {
    return data[at] == escape
        && at + 1 < limit
        && (data[at + 1] == quote || data[at + 1] == escape);
  }

  private int skipOrdinary(byte[] data, int from, int limit) {
    int at = from;
    while (at < limit && !special[data[at] & 0xff]) {
      at++;
    }
    return at;
  }

  private int skipSpaces(byte[] data, int from, int limit) {
    int at = from;
    while (at < limit && isSpace(data[at]) && data[at] != '\r') {
      at++;
    }
    return at;
  }

  private boolean isSpace(byte character) {
    return character <= ' '
        && (character == ' ' || character == '\t' || character == '\r')
        && character != delimiter;
  }
}
