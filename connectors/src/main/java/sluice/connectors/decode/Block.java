package sluice.connectors.decode;

import java.util.function.Supplier;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;

/**
 * A stretch of input that ends with a line, read on another core in the hope that it starts with a
 * record. That holds if the block before it was read to its end.
 *
 * <p>Reading has no effect outside the block. It stops before any record that needs more: one that
 * runs past the end, fails the input, or ends the data.
 */
final class Block {
  private final ByteWriter input;
  private final RecordFormat format;
  private final PendingBatch batch;
  private int position;
  private long lines;

  /** The input has {@link Words#SPARE} room behind it. */
  Block(ByteWriter input, RecordFormat format, PendingBatch batch) {
    this.input = input;
    this.format = format;
    this.batch = batch;
  }

  Block read(int maxRecordBytes) {
    Extent record = new Extent();
    while (position < input.size()
        && readRecord(record, Math.min(input.size(), position + maxRecordBytes))) {
      lines += record.lines;
      position = record.next;
    }
    return this;
  }

  /** Stores what was read, and returns the line after it. */
  long store(long firstLine) {
    batch.store(input.array(), firstLine);
    return firstLine + lines;
  }

  /** See {@link PendingBatch#successors}. */
  Supplier<PendingBatch> successors() {
    return batch.successors();
  }

  /** Where reading stopped. */
  int position() {
    return position;
  }

  private boolean readRecord(Extent record, int bound) {
    byte[] data = input.array();
    record.start = position;
    if (!format.scan(data, bound, false, record)) {
      return false;
    }
    try {
      if (format.read(data, record, batch.rows())) {
        batch.accept(lines, record);
      }
      return !record.endsData;
    } catch (SqlException error) {
      return batch.setAside(lines, data, record, error);
    }
  }
}
