package sluice.loader.send;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.connectors.RecordOrigin;
import sluice.loader.read.Row;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;

/** The records of one {@code COPY}, each with what it was in its file. */
final class Parcel {
  private static final int FULL_BYTES = 4 << 20;
  private static final int FULL_RECORDS = 1 << 16;

  private final ByteWriter payload = new ByteWriter();

  /** The text of the records that were rewritten or are bad. Any other is its own original. */
  private final ByteWriter originals = new ByteWriter();

  private final long[] lines = new long[FULL_RECORDS];
  private final int[] payloadStarts = new int[FULL_RECORDS + 1];
  private final int[] originalStarts = new int[FULL_RECORDS + 1];
  private final Map<Integer, SqlException> faults = new HashMap<>();
  private int size;

  void add(Row row, Packer packer) {
    SqlException fault = row.fault();
    if (fault == null && packer.isPlain(row)) {
      payload.write(row.data(), row.start(), row.end());
    } else {
      originals.write(row.data(), row.start(), row.end());
      fault = fault == null ? rewrite(row, packer) : fault;
    }
    if (fault != null) {
      faults.put(size, fault);
    }
    lines[size++] = row.line();
    payloadStarts[size] = payload.writeByte('\n').size();
    originalStarts[size] = originals.size();
  }

  int size() {
    return size;
  }

  boolean isFull() {
    return size == FULL_RECORDS || payload.size() + originals.size() >= FULL_BYTES;
  }

  boolean hasFaults() {
    return !faults.isEmpty();
  }

  /** The data for a parcel that has no faults. */
  ByteWriter payload() {
    return payload;
  }

  /**
   * @param place what stands before the number of a line in its position
   */
  ByteWriter withOrigins(Packer packer, String place) {
    ByteWriter out = new ByteWriter(3 * payload.size());
    for (int record = 0; record < size; record++) {
      SqlException fault = faults.get(record);
      RecordOrigin origin =
          new RecordOrigin(
              place + lines[record], packer.source().encoding().restore(original(record)), fault);
      packer.prefix(origin.encode(), fault == null ? sent(record) : null, out);
      out.writeByte('\n');
    }
    return out;
  }

  /** The record that starts on that line of the data sent. */
  int recordOn(long sentLine) {
    int record = 0;
    long line = 1;
    for (int at = 0; at < payload.size() && line < sentLine; at++) {
      line += payload.array()[at] == '\n' ? 1 : 0;
      record += at + 1 == payloadStarts[record + 1] ? 1 : 0;
    }
    return Math.min(record, size - 1);
  }

  long line(int record) {
    return lines[record];
  }

  @Nullable SqlException fault(int record) {
    return faults.get(record);
  }

  /** The record as it is in its file, in UTF-8. */
  byte[] original(int record) {
    return originalStarts[record] == originalStarts[record + 1]
        ? sent(record)
        : Arrays.copyOfRange(originals.array(), originalStarts[record], originalStarts[record + 1]);
  }

  void clear() {
    size = 0;
    payload.clear();
    originals.clear();
    faults.clear();
  }

  private byte[] sent(int record) {
    return Arrays.copyOfRange(
        payload.array(), payloadStarts[record], payloadStarts[record + 1] - 1);
  }

  private @Nullable SqlException rewrite(Row row, Packer packer) {
    try {
      packer.rewrite(row, payload);
      return null;
    } catch (SqlException fault) {
      payload.truncate(payloadStarts[size]);
      return fault;
    }
  }
}
