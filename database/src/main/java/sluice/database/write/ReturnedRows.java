package sluice.database.write;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import sluice.storage.Scratch;
import sluice.values.bytes.Keys;
import sluice.values.codec.BatchCodec;
import sluice.values.column.Batch;
import sluice.values.column.BatchSource;

/**
 * The rows of {@code RETURNING}. None is sent before the statement has succeeded, so those beyond
 * the first few megabytes wait on disk.
 */
final class ReturnedRows implements BatchSource {
  private final Scratch disk;
  private final Queue<Batch> first = new ArrayDeque<>();
  private long bytes;
  private long stored;
  private long taken;

  ReturnedRows(Scratch disk) {
    this.disk = disk;
  }

  void add(Batch rows) {
    bytes += rows.bytes();
    if (bytes <= Batch.BYTES) {
      first.add(rows);
    } else {
      disk.put(key(stored++), BatchCodec.encode(rows));
      disk.spill();
    }
  }

  @Override
  public @Nullable Batch next() {
    if (!first.isEmpty() || taken == stored) {
      return first.poll();
    }
    return BatchCodec.decode(requireNonNull(disk.get(key(taken++))));
  }

  @Override
  public void close() {
    disk.close();
  }

  private static byte[] key(long number) {
    return Keys.join(new byte[0], number);
  }
}
