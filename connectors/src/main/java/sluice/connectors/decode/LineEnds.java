package sluice.connectors.decode;

/**
 * Decides what ends a line. A line feed always does, with or without a carriage return before it. A
 * carriage return alone does only if the first line ends so; otherwise a stray one would cut a
 * record in two.
 */
final class LineEnds {
  /** The answer needs more input. */
  static final int UNDECIDED = -1;

  /** The byte does not end a line. */
  static final int NONE = -2;

  private boolean settled;
  private boolean returnEndsLine;

  /**
   * Where the next line starts, given that the byte at {@code at} is a line feed or carriage
   * return.
   */
  int after(byte[] data, int at, int limit, boolean last) {
    boolean alone = data[at] == '\r' && (at + 1 == limit || data[at + 1] != '\n');
    if (alone && at + 1 == limit && !last) {
      return UNDECIDED;
    }
    if (!settled) {
      settled = true;
      returnEndsLine = alone;
    }
    if (alone) {
      return returnEndsLine || at + 1 == limit ? at + 1 : NONE;
    }
    return data[at] == '\n' ? at + 1 : at + 2;
  }

  /** Makes the record the rest of its first line. Returns false if that takes more input. */
  boolean scanLine(byte[] data, int limit, boolean last, Extent record) {
    for (int at = record.start; at < limit; at += Long.BYTES) {
      for (long marks = Words.mark(Words.at(data, at), 0, 0); marks != 0; marks &= marks - 1) {
        int found = at + Words.first(marks);
        if (found < limit && (data[found] == '\n' || data[found] == '\r')) {
          int next = after(data, found, limit, last);
          if (next != NONE) {
            record.set(found, next, 1);
            return next != UNDECIDED;
          }
        }
      }
    }
    record.set(limit, limit, 1);
    return last;
  }

  /**
   * Whether the input is known to have line feeds at the ends of its lines. The answers of this
   * object then never change.
   */
  boolean areLineFeeds() {
    return settled && !returnEndsLine;
  }

  /** The line ends inside a record. */
  int count(byte[] data, int from, int to) {
    int count = 0;
    for (int at = from; at < to; at++) {
      if (data[at] == '\n'
          || (returnEndsLine && data[at] == '\r' && (at + 1 == to || data[at + 1] != '\n'))) {
        count++;
      }
    }
    return count;
  }
}
