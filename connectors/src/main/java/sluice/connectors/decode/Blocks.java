package sluice.connectors.decode;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.parallel.OrderedTasks;

/** The {@link Block}s that are being read, in the order of the input. */
final class Blocks {
  private static final int LEAST_BYTES = 32 << 10;

  private final OrderedTasks<Block> reading = new OrderedTasks<>();
  private final Deque<ByteWriter> inputs = new ArrayDeque<>();
  private final Deque<ByteWriter> spare = new ArrayDeque<>();
  private final RecordFormat format;
  private Supplier<PendingBatch> batches;
  private final int maxRecordBytes;
  private int bytes = LEAST_BYTES;

  Blocks(RecordFormat format, Supplier<PendingBatch> batches, int maxRecordBytes) {
    this.format = format;
    this.batches = batches;
    this.maxRecordBytes = maxRecordBytes;
  }

  /** The size of a block that holds about a batch of rows. */
  int bytes() {
    return bytes;
  }

  boolean isFull() {
    return reading.isFull();
  }

  boolean isEmpty() {
    return reading.isEmpty();
  }

  /** Starts to read the input up to a place, and returns new input that holds the rest. */
  ByteWriter cut(ByteWriter input, int end) {
    ByteWriter rest =
        (spare.isEmpty() ? new ByteWriter(2 * bytes) : spare.remove().clear())
            .write(input.array(), end, input.size());
    input.truncate(input.truncate(end).extend(Words.SPARE));
    RecordFormat records = requireNonNull(format.fork());
    Supplier<PendingBatch> batch = batches;
    inputs.add(input);
    reading.add(true, () -> new Block(input, records, batch.get()).read(maxRecordBytes));
    return rest;
  }

  /**
   * Stores the oldest block, whose first line is given, and returns the line after it. If it was
   * not read to its end, all the input from there on goes to {@code unread}.
   */
  long store(long line, ByteWriter unread) {
    Block block = reading.take();
    long next = block.store(line);
    ByteWriter input = inputs.remove();
    if (block.position() < input.size()) {
      reading.clear();
      unread.write(input.array(), block.position(), input.size());
      inputs.forEach(later -> unread.write(later.array(), 0, later.size()));
      inputs.clear();
    } else {
      batches = block.successors();
      bytes =
          (int)
              Math.max(
                  LEAST_BYTES,
                  Math.min(Batch.BYTES / 4, (long) input.size() * Batch.ROWS / (next - line)));
    }
    spare.add(input);
    return next;
  }
}
