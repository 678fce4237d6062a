package sluice.connectors.decode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;
import sluice.values.type.Field;

/**
 * The records read since the last batch was stored. It knows each one's line and place in the
 * input, because a row may yet be refused when it is stored.
 */
final class PendingBatch {
  private record Malformed(long line, byte[] record, @Nullable String column, SqlException error) {}

  private final Destination destination;
  private final InputEncoding encoding;
  private final boolean showsRecords;
  private BatchBuilder rows;
  private Batch stored;
  private long[] lines;
  private int[] starts;
  private int[] ends;
  private final List<Malformed> malformed = new ArrayList<>();

  PendingBatch(Destination destination, InputEncoding encoding, boolean showsRecords) {
    this(
        destination,
        encoding,
        showsRecords,
        new BatchBuilder(Field.types(destination.fields())),
        16);
  }

  private PendingBatch(
      Destination destination,
      InputEncoding encoding,
      boolean showsRecords,
      BatchBuilder rows,
      int capacity) {
    lines = new long[capacity];
    starts = new int[capacity];
    ends = new int[capacity];
    this.destination = destination;
    this.encoding = encoding;
    this.showsRecords = showsRecords;
    this.rows = rows;
    stored = new BatchBuilder(Field.types(destination.fields())).finish();
  }

  /** Makes further batches, on any thread, with room for as much as this one stored last. */
  Supplier<PendingBatch> successors() {
    Supplier<BatchBuilder> builders = BatchBuilder.like(Field.types(destination.fields()), stored);
    int capacity = stored.size() + stored.size() / 8 + 1;
    return () -> new PendingBatch(destination, encoding, showsRecords, builders.get(), capacity);
  }

  BatchBuilder rows() {
    return rows;
  }

  /** Ends the row whose values have been appended. */
  void accept(long line, Extent record) {
    int row = rows.size();
    if (row == lines.length) {
      lines = Arrays.copyOf(lines, row * 2);
      starts = Arrays.copyOf(starts, row * 2);
      ends = Arrays.copyOf(ends, row * 2);
    }
    lines[row] = line;
    starts[row] = record.start;
    ends[row] = record.end;
    rows.endRow();
  }

  /**
   * Sets the record aside as malformed or, if it must fail the input instead, forgets it and
   * returns false.
   */
  boolean setAside(long line, byte[] data, Extent record, SqlException error) {
    if (!destination.divertsMalformed() || !error.state().blamesRow()) {
      rows.abandonRow();
      return false;
    }
    return malformed.add(abandon(line, data, record, error));
  }

  /** The error with its context. An earlier line that cannot be stored fails first. */
  SqlException fail(long line, byte[] data, Extent record, SqlException error) {
    Malformed failed = abandon(line, data, record, error);
    store(data, 0);
    return withContext(failed, 0);
  }

  boolean isFull() {
    return rows.size() == Batch.ROWS || malformed.size() == Batch.ROWS;
  }

  /** Follows input that has moved towards the start of its array. */
  void shift(int distance) {
    for (int row = 0; row < rows.size(); row++) {
      starts[row] -= distance;
      ends[row] -= distance;
    }
  }

  /** Stores the records, with a number added to their lines. */
  void store(byte[] data, long firstLine) {
    if (rows.size() > 0) {
      stored = rows.finish();
      rows = new BatchBuilder(Field.types(destination.fields()));
      for (Failure failure : destination.store(stored)) {
        int row = failure.row();
        malformed.add(
            new Malformed(
                lines[row],
                Arrays.copyOfRange(data, starts[row], ends[row]),
                null,
                failure.error()));
      }
    }
    malformed.sort(Comparator.comparingLong(Malformed::line));
    for (Malformed record : malformed) {
      if (!destination.divertsMalformed()) {
        throw withContext(record, firstLine);
      }
      destination.divert(
          firstLine + record.line(), encoding.restore(record.record()), record.error());
    }
    malformed.clear();
  }

  private Malformed abandon(long line, byte[] data, Extent record, SqlException error) {
    rows.abandonRow();
    byte[] bytes = Arrays.copyOfRange(data, record.start, record.end);
    String column = record.failedColumn;
    record.failedColumn = null;
    return new Malformed(
        line, bytes, column, showsRecords ? encoding.explain(error, bytes) : error);
  }

  private SqlException withContext(Malformed record, long firstLine) {
    String context = "COPY " + destination.name() + ", line " + (firstLine + record.line());
    if (record.column() != null) {
      context += ", " + record.column();
    } else if (showsRecords) {
      context += ": " + Hints.excerpt(record.record(), 0, record.record().length);
    }
    return record.error().withContext(context);
  }
}
