package sluice.storage;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.WriteBatch;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;

/**
 * A temporary map on disk, which closing deletes. It costs nothing until its first write. One
 * thread at a time writes it; any may read.
 */
public final class Scratch implements StateStore, AutoCloseable {
  private static final int BATCH_BYTES = 1 << 20;

  private final ScratchSpace space;

  /** The start of its keys in the space, or 0 before the first write. */
  private volatile long id;

  private @Nullable WriteBatch pending;
  private long pendingBytes;

  private interface Write {
    void to(WriteBatch batch) throws RocksDBException;
  }

  Scratch(ScratchSpace space) {
    this.space = space;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return id == 0
        ? null
        : space.call(db -> Optional.ofNullable(db.get(Family.key(id, key)))).orElse(null);
  }

  @Override
  public Page page(byte[] from, byte[] to, int limit) {
    if (id == 0) {
      return new Page(limit);
    }
    return space.call(
        db -> {
          try (Slice end = new Slice(Family.key(id, to));
              ReadOptions bounded = new ReadOptions().setIterateUpperBound(end);
              RocksIterator cursor = db.newIterator(bounded)) {
            return Reader.page(cursor, Family.key(id, from), limit, Long.BYTES);
          }
        });
  }

  @Override
  public void put(byte[] key, byte[] value) {
    add(key.length + value.length, batch -> batch.put(Family.key(id, key), value));
  }

  @Override
  public void delete(byte[] key) {
    add(key.length, batch -> batch.delete(Family.key(id, key)));
  }

  @Override
  public void deleteRange(byte[] from, byte[] to) {
    if (id != 0) {
      add(
          from.length + to.length,
          batch -> batch.deleteRange(Family.key(id, from), Family.key(id, to)));
    }
  }

  @Override
  public void spill() {
    try (WriteBatch batch = takePending()) {
      if (batch != null) {
        space.write(batch);
      }
    }
  }

  /** Whether nothing has been written to it. */
  public boolean isUnused() {
    return id == 0;
  }

  /** Empties it. It can then be used again. */
  @Override
  public void close() {
    Optional.ofNullable(takePending()).ifPresent(WriteBatch::close);
    long used = id;
    id = 0;
    if (used != 0) {
      space.leave(used);
    }
  }

  private void add(long bytes, Write write) {
    if (id == 0) {
      id = space.enter();
    }
    if (pending == null) {
      pending = new WriteBatch();
    }
    try {
      write.to(pending);
    } catch (RocksDBException cause) {
      throw Failures.of(cause);
    }
    pendingBytes += Long.BYTES + bytes;
    if (pendingBytes > BATCH_BYTES) {
      spill();
    }
  }

  private @Nullable WriteBatch takePending() {
    WriteBatch batch = pending;
    pending = null;
    pendingBytes = 0;
    return batch;
  }
}
