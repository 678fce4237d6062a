package sluice.loader.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.Utf8;

/** The record being read. One instance serves every record of a file. */
public final class Row {
  /** The most fields that a file may have. */
  static final int MAX_FIELDS = 10_000;

  private Cell[] cells = new Cell[0];
  private byte[] data = new byte[0];
  private int start;
  private int end;
  private long line;
  private int size;
  private boolean tidy;
  private @Nullable SqlException fault;

  /** The array that holds the record, in UTF-8. */
  public byte[] data() {
    return data;
  }

  public int start() {
    return start;
  }

  /** Just past the record's last byte, which leaves out the line end. */
  public int end() {
    return end;
  }

  /** The line on which the record starts. */
  public long line() {
    return line;
  }

  public int size() {
    return size;
  }

  public Cell cell(int index) {
    return cells[index];
  }

  /** Whether {@code COPY} would find the same cells in the record as it stands. */
  public boolean isTidy() {
    return tidy;
  }

  /** Why the record cannot be read, in which case its cells mean nothing. */
  public @Nullable SqlException fault() {
    return fault;
  }

  String text() {
    return new String(data, start, end - start, UTF_8);
  }

  boolean isBlank() {
    for (int index = 0; index < size; index++) {
      Cell cell = cells[index];
      if (!cell.isEmpty() && !(cell.startsWithOneOf(" \t") && cell.text().isBlank())) {
        return false;
      }
    }
    // Quotes are how a file of one column tells an empty text from a blank line.
    return fault == null && (size != 1 || cells[0].form() != Cell.Form.QUOTED);
  }

  boolean isAllQuoted() {
    for (int index = 0; index < size; index++) {
      if (cells[index].form() != Cell.Form.QUOTED) {
        return false;
      }
    }
    return true;
  }

  void start(byte[] source, int from, long number) {
    data = source;
    start = from;
    line = number;
    size = 0;
    tidy = true;
    fault = null;
  }

  void endAt(int to) {
    end = to;
  }

  Cell add() {
    if (size == MAX_FIELDS) {
      fail(
          new SqlException(
              SqlState.PROGRAM_LIMIT_EXCEEDED, "record has more than " + MAX_FIELDS + " fields"));
      return cells[size - 1];
    }
    if (size == cells.length) {
      cells = Arrays.copyOf(cells, Math.max(16, 2 * size));
      for (int index = size; index < cells.length; index++) {
        cells[index] = new Cell();
      }
    }
    return cells[size++];
  }

  void truncate(int count) {
    size = count;
    tidy = false;
  }

  void markUntidy() {
    tidy = false;
  }

  /** The first fault stays. */
  void fail(SqlException cause) {
    if (fault == null) {
      fault = cause;
    }
  }

  /** Fails the row unless it is text. */
  void checkText() {
    try {
      Utf8.check(data, start, end);
    } catch (SqlException invalid) {
      fail(invalid);
    }
  }
}
