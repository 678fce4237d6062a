package sluice.connectors.decode;

import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.memory.Budget;
import sluice.values.type.Formats;

/**
 * Reads input that arrives in pieces, cut at any byte, into a {@link Destination}. Once the first
 * batch has shown what the input is like, it reads on in {@link Block}s, on several cores, and
 * comes back to reading record by record wherever a block cannot go on. It holds the input of a few
 * batches at a time. After it has thrown, it must not be used.
 */
public final class Decoder {
  /** The longest record, with its line end. */
  public static final int MAX_RECORD_BYTES = Math.min(32 << 20, Budget.ROW);

  /** How much is kept of a line that is too long. */
  private static final int KEPT_OF_OVERSIZED = 64 << 10;

  /** How much input is gathered before it is read, so that few records are scanned twice. */
  private static final int STRIDE = 64 << 10;

  private final LineEnds lineEnds = new LineEnds();
  private ByteWriter input = new ByteWriter(1024);
  private final Blocks blocks;
  private boolean inBlocks;
  private final Extent record = new Extent();
  private final RecordFormat format;
  private final InputEncoding encoding;
  private final PendingBatch batch;
  private final boolean hasLines;
  private final int maxRecordBytes;
  private int batchStart;
  private int position;
  private int wanted = STRIDE;
  private long line = 1;
  private boolean skippingLine;
  private boolean ignoredData;

  public Decoder(CopyOptions options, Formats formats, Destination destination) {
    this(options, formats, destination, MAX_RECORD_BYTES);
  }

  Decoder(CopyOptions options, Formats formats, Destination destination, int maxRecordBytes) {
    this.maxRecordBytes = maxRecordBytes;
    format =
        switch (options.format()) {
          case TEXT, CSV -> new DelimitedRecords(options, formats, destination, lineEnds);
          case JSON -> new JsonRecords(options, formats, destination, lineEnds);
          case BINARY -> new BinaryRecords(destination.fields());
        };
    hasLines = options.format() != Format.BINARY;
    encoding = new InputEncoding(options);
    batch = new PendingBatch(destination, encoding, hasLines);
    blocks = new Blocks(format, batch.successors(), maxRecordBytes);
  }

  /** Takes the next piece of input. The array is not kept. */
  public void feed(byte[] source, int from, int to) {
    for (int at = from; at < to; at += STRIDE) {
      encoding.convert(source, at, Math.min(to, at + STRIDE), false, input);
      readOn();
    }
  }

  private void readOn() {
    while (inBlocks && input.size() >= blocks.bytes()) {
      cutBlock();
    }
    if (!inBlocks && input.size() - position >= wanted) {
      catchUp();
    }
  }

  /** Reads the rest of the input, and stores the last rows. */
  public void finish() {
    encoding.convert(new byte[0], 0, 0, true, input);
    leaveBlocks();
    readRecords(true);
    format.finish();
    batch.store(input.array(), 0);
  }

  /** Whether more than white space followed the line {@code \.}, which ends the data. */
  public boolean ignoredData() {
    return ignoredData;
  }

  /** Reads the records that have arrived whole. */
  void catchUp() {
    leaveBlocks();
    readRecords(false);
    if (batchStart > 0
        && input.size() - position < STRIDE
        && !skippingLine
        && !record.endsData
        && lineEnds.areLineFeeds()
        && format.fork() != null) {
      batch.store(input.array(), 0);
      batchStart = position;
      inBlocks = true;
    }
    // Waiting for an unfinished record to double keeps the time for a long one linear.
    wanted = Math.max(STRIDE, Math.min(2 * (input.size() - position), maxRecordBytes + 1));
    if (inBlocks || batchStart > input.size() / 2) {
      int end = input.size();
      input.clear().write(input.array(), batchStart, end);
      batch.shift(batchStart);
      position -= batchStart;
      batchStart = 0;
    }
  }

  /**
   * Cuts after the last line feed within a block's size. Input without one is read record by
   * record.
   */
  private void cutBlock() {
    byte[] data = input.array();
    int end = blocks.bytes();
    while (end > 0 && data[end - 1] != '\n') {
      end--;
    }
    if (end == 0) {
      leaveBlocks();
    } else {
      input = blocks.cut(input, end);
      if (blocks.isFull()) {
        storeBlock();
      }
    }
  }

  private void storeBlock() {
    ByteWriter unread = new ByteWriter(0);
    line = blocks.store(line, unread);
    if (unread.size() > 0) {
      input = unread.write(input.array(), 0, input.size());
      inBlocks = false;
    }
  }

  private void leaveBlocks() {
    while (!blocks.isEmpty()) {
      storeBlock();
    }
    inBlocks = false;
  }

  private void readRecords(boolean last) {
    int limit = input.extend(Words.SPARE);
    byte[] data = input.truncate(limit).array();
    boolean more = true;
    while (more && position < limit && !record.endsData) {
      record.start = position;
      more = skippingLine ? skipLine(data, limit, last) : readRecord(data, limit, last);
      if (batch.isFull() || position - batchStart >= Batch.BYTES) {
        batch.store(data, 0);
        batchStart = position;
      }
    }
    if (record.endsData) {
      for (int at = position; at < limit; at++) {
        ignoredData |= (data[at] & 0xff) > ' ';
      }
      input.truncate(position);
    }
  }

  private boolean readRecord(byte[] data, int limit, boolean last) {
    int bound = Math.min(limit, position + maxRecordBytes);
    if (!scan(data, bound, last && bound == limit)) {
      if (bound == limit) {
        return false;
      }
      rejectOversized(data, bound);
    } else {
      try {
        if (format.read(data, record, batch.rows())) {
          batch.accept(line, record);
        }
      } catch (SqlException error) {
        reject(data, error);
      }
    }
    line += record.lines;
    position = record.next;
    return true;
  }

  private boolean scan(byte[] data, int limit, boolean last) {
    try {
      return format.scan(data, limit, last, record);
    } catch (SqlException error) {
      record.end = record.start;
      throw batch.fail(line, data, record, error);
    }
  }

  private void reject(byte[] data, SqlException error) {
    if (format.failureIsFatal() || !batch.setAside(line, data, record, error)) {
      throw batch.fail(line, data, record, error);
    }
  }

  /**
   * Gives up the record's first line; what follows it may be good records behind an unclosed quote.
   */
  private void rejectOversized(byte[] data, int bound) {
    SqlException error =
        new SqlException(
            SqlState.PROGRAM_LIMIT_EXCEEDED, "record is longer than " + maxRecordBytes + " bytes");
    if (!hasLines) {
      record.end = record.start;
      throw batch.fail(line, data, record, error);
    }
    if (lineEnds.scanLine(data, bound, false, record)) {
      error.withHint("A quote on this line may never be closed.");
    } else {
      record.set(Math.min(bound, record.start + KEPT_OF_OVERSIZED), bound - 1, 1);
      skippingLine = true;
    }
    reject(data, error);
  }

  private boolean skipLine(byte[] data, int limit, boolean last) {
    skippingLine = !lineEnds.scanLine(data, limit, last, record);
    // The last byte stays, since it may be half of a line end.
    position = skippingLine ? limit - 1 : record.next;
    return !skippingLine;
  }
}
