package sluice.connectors.decode;

import org.jspecify.annotations.Nullable;

/** Where the current record lies in the input. One instance serves every record. */
final class Extent {
  /** The record's first byte. */
  int start;

  /** Just past its last byte, which leaves out the line end. */
  int end;

  /** Where the next record starts. */
  int next;

  /** The lines that it takes up. */
  int lines;

  /** Whether it marks the end of the data instead of holding a row. */
  boolean endsData;

  /** The column at which reading failed, as an error's context gives it. */
  @Nullable String failedColumn;

  void set(int recordEnd, int nextStart, int lineCount) {
    end = recordEnd;
    next = nextStart;
    lines = lineCount;
  }

  /** Whether the record is the line {@code \.}. */
  boolean isEndMarker(byte[] data) {
    return end - start == 2 && data[start] == '\\' && data[start + 1] == '.';
  }
}
