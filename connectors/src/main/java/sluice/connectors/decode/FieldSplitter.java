package sluice.connectors.decode;

import org.jspecify.annotations.Nullable;
import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Finds the fields of a CSV or text record, in one pass and without copying. */
final class FieldSplitter {
  /** A field that is its own value. */
  static final byte PLAIN = 0;

  /** A field that starts with a quoted part that has no escapes, and has no other quotes. */
  static final byte QUOTED = 1;

  /** A field that must be rewritten to give its value. */
  static final byte ESCAPED = 2;

  private static final int NEEDS_INPUT = -1;
  private static final int UNCLOSED = -2;

  private final LineEnds lineEnds;
  private final boolean csv;
  private final boolean distrustsStrayQuotes;
  private final byte delimiter;
  private final byte opener;
  private final byte escape;
  private final long delimiters;
  private final long openers;
  private final long escapes;
  private final int[] ends;
  private final byte[] forms;
  private int count;
  private long bitsSeen;
  private boolean spansLines;
  private boolean quoteHasEscapes;
  private @Nullable SqlException fault;

  /**
   * @param distrustsStrayQuotes whether a quote in the middle of a field is kept from joining
   *     lines, as it would in Postgres
   */
  FieldSplitter(CopyOptions options, int width, LineEnds lineEnds, boolean distrustsStrayQuotes) {
    this.lineEnds = lineEnds;
    this.distrustsStrayQuotes = distrustsStrayQuotes;
    csv = options.format() == Format.CSV;
    delimiter = options.delimiter();
    opener = csv ? options.quote() : (byte) '\\';
    escape = options.escape();
    delimiters = Words.repeat(delimiter);
    openers = Words.repeat(opener);
    escapes = Words.repeat(escape);
    ends = new int[width];
    forms = new byte[width];
  }

  /** The number of fields found. Only as many as there are columns are kept. */
  int count() {
    return count;
  }

  /** Where a field ends; the next one starts a byte later. */
  int end(int field) {
    return ends[field];
  }

  byte form(int field) {
    return forms[field];
  }

  /** True only if the record is ASCII without NUL. */
  boolean isAscii() {
    return (bitsSeen & Words.HIGH_BITS) == 0;
  }

  /** What is wrong with the record's shape. */
  @Nullable SqlException fault() {
    return fault;
  }

  /** As {@link RecordFormat#scan}. */
  boolean scan(byte[] data, int limit, boolean last, Extent record) {
    count = 0;
    bitsSeen = 0;
    spansLines = false;
    fault = null;
    int fieldStart = record.start;
    byte form = PLAIN;
    int at = record.start;
    while (at < limit) {
      long marks = markBlock(data, at, limit);
      int nextBlock = at + Words.BLOCK;
      while (marks != 0) {
        int found = at + Long.numberOfTrailingZeros(marks);
        marks &= marks - 1;
        byte character = data[found];
        if (character == delimiter) {
          endField(found, form);
          fieldStart = found + 1;
          form = PLAIN;
        } else if (character == '\n' || character == '\r') {
          int next = lineEnds.after(data, found, limit, last);
          if (next != LineEnds.NONE) {
            return next != LineEnds.UNDECIDED && endRecord(data, found, next, form, record);
          }
          fault = strayReturn();
        } else if (character == opener) {
          int after =
              csv
                  ? skipQuoted(data, fieldStart, found, limit, last)
                  : skipEscape(data, found, limit);
          if (after < 0) {
            return after == UNCLOSED && endAtFirstLine(data, limit, last, record);
          }
          form = csv && found == fieldStart && !quoteHasEscapes ? QUOTED : ESCAPED;
          marks = after < nextBlock ? marks & -1L << (after - at) : 0;
          nextBlock = Math.max(nextBlock, after);
        } else if (character == 0) {
          bitsSeen = Words.HIGH_BITS;
        }
      }
      at = nextBlock;
    }
    return last && endRecord(data, limit, limit, form, record);
  }

  /**
   * One bit for each byte of a block that may be special. Gathering them first leaves the search
   * one loop, whose length is easy to predict.
   */
  private long markBlock(byte[] data, int from, int limit) {
    long marks = 0;
    long bits = 0;
    for (int offset = 0; offset < Words.BLOCK; offset += Long.BYTES) {
      long word = Words.at(data, from + offset);
      bits |= word;
      marks |= Words.pack(Words.mark(word, delimiters, openers)) << offset;
    }
    bitsSeen |= bits;
    return limit - from < Words.BLOCK ? marks & ~(-1L << (limit - from)) : marks;
  }

  private void endField(int end, byte form) {
    if (count < ends.length) {
      ends[count] = end;
      forms[count] = form;
    }
    count++;
  }

  private boolean endRecord(byte[] data, int end, int next, byte form, Extent record) {
    endField(end, form);
    record.set(end, next, spansLines ? 1 + lineEnds.count(data, record.start, end) : 1);
    return true;
  }

  /** An unclosed quote spoils only the line on which its record starts. */
  private boolean endAtFirstLine(byte[] data, int limit, boolean last, Extent record) {
    // The rest of that line has not been looked at.
    bitsSeen = Words.HIGH_BITS;
    fault =
        new SqlException(SqlState.BAD_COPY_FILE_FORMAT, "unterminated CSV quoted field")
            .withHint("A field that contains a quote must be quoted, with that quote doubled.");
    return lineEnds.scanLine(data, limit, last, record);
  }

  private int skipEscape(byte[] data, int backslash, int limit) {
    if (backslash + 1 < limit && data[backslash + 1] <= '\r') {
      spansLines = true;
      bitsSeen = Words.HIGH_BITS;
    }
    return backslash + 2;
  }

  /** The index after the quote that closes the one at {@code open}. */
  private int skipQuoted(byte[] data, int fieldStart, int open, int limit, boolean last) {
    quoteHasEscapes = false;
    boolean joinsLines = false;
    int at = open + 1;
    while (at < limit) {
      long word = Words.at(data, at);
      bitsSeen |= word;
      long marks = Words.mark(word, openers, escapes);
      if (marks == 0) {
        at += Long.BYTES;
        continue;
      }
      at += Words.first(marks);
      if (at >= limit || (at + 1 == limit && !last)) {
        break;
      }
      byte character = data[at++];
      if (character == escape && at < limit && (data[at] == opener || data[at] == escape)) {
        quoteHasEscapes = true;
        at++;
      } else if (character == opener) {
        return joinsLines && distrustsStrayQuotes ? closeIfAtFieldEnd(data, at, limit, last) : at;
      } else if (character == '\n' || character == '\r') {
        if (!joinsLines && distrustsStrayQuotes && skipSpaces(data, fieldStart, open) < open) {
          return UNCLOSED;
        }
        joinsLines = true;
        spansLines = true;
      } else if (character == 0) {
        bitsSeen = Words.HIGH_BITS;
      }
    }
    return last ? UNCLOSED : NEEDS_INPUT;
  }

  private int closeIfAtFieldEnd(byte[] data, int afterQuote, int limit, boolean last) {
    int at = skipSpaces(data, afterQuote, limit);
    if (at == limit) {
      return last ? afterQuote : NEEDS_INPUT;
    }
    return data[at] == delimiter || data[at] == '\n' || data[at] == '\r' ? afterQuote : UNCLOSED;
  }

  private int skipSpaces(byte[] data, int from, int to) {
    int at = from;
    while (at < to && data[at] == ' ' && delimiter != ' ') {
      at++;
    }
    return at;
  }

  private SqlException strayReturn() {
    return new SqlException(
            SqlState.BAD_COPY_FILE_FORMAT,
            (csv ? "unquoted" : "literal") + " carriage return found in data")
        .withHint(
            csv
                ? "Use quoted CSV field to represent carriage return."
                : "Use \"\\r\" to represent carriage return.");
  }
}
