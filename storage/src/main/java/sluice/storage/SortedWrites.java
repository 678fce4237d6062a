package sluice.storage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import sluice.values.memory.Budget;
import sluice.values.parallel.OrderedTasks;

/**
 * A commit's writes to single keys of one family. They are sorted, since RocksDB takes keys fastest
 * in order. When there are many they become a table file, which RocksDB adopts as it is: that
 * spares each key the log, the memtable and the flush.
 *
 * <p>Writes that outgrow memory, or that must be read before the commit, move to an {@link
 * Overlay}.
 */
final class SortedWrites implements AutoCloseable {
  /** Fewer writes do not repay a file's syncs. */
  private static final int FILE_WRITES = 20_000;

  private static final int WRITE_BYTES = 80;

  private final Family family;
  private final Ingestion ingestion;
  private final List<Write> writes = new ArrayList<>();
  private final List<Long> files = new CopyOnWriteArrayList<>();
  private final Overlay overlay;
  private long bytes;
  private boolean deletes;

  /** Whether the next read must see the writes that are still in memory. */
  private volatile boolean spillDue;

  private volatile boolean closed;

  /** Without a value, a deletion. */
  record Write(byte[] key, byte @Nullable [] value) {}

  SortedWrites(Family family, Ingestion ingestion, Scratch scratch) {
    overlay = new Overlay(scratch);
    this.family = family;
    this.ingestion = ingestion;
  }

  synchronized void add(byte[] key, byte @Nullable [] value) {
    deletes |= value == null;
    hold(new Write(key, value));
    if (bytes > Budget.BUFFER) {
      overlay.addAll(takeSorted());
    }
  }

  /** Notes a deletion that the commit's batch carries out, before any of these writes. */
  synchronized void deleteRange(byte[] from, byte[] to) {
    moveIfDue();
    overlay.deleteRange(from, to);
  }

  /** Has {@link #overlay} show the writes so far. They move only if it is then read. */
  void spill() {
    spillDue = true;
  }

  Overlay overlay() {
    if (spillDue) {
      moveIfDue();
    }
    return overlay;
  }

  /** Whether any key is deleted. */
  boolean deletes() {
    return deletes;
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    closed = true;
    writes.clear();
    overlay.close();
  }

  private synchronized void moveIfDue() {
    if (spillDue) {
      overlay.addAll(takeSorted());
      spillDue = false;
    }
  }

  private void hold(Write write) {
    writes.add(write);
    bytes += WRITE_BYTES + write.key.length + (write.value == null ? 0 : write.value.length);
  }

  /** Roughly the memory held, or a full buffer once some writes are on disk. */
  long bytes() {
    return overlay.hasWrites() ? Budget.BUFFER : bytes;
  }

  boolean isEmpty() {
    return writes.isEmpty() && !overlay.hasWrites();
  }

  boolean isLarge() {
    return writes.size() >= FILE_WRITES || !files.isEmpty();
  }

  /**
   * Writes the last file, if there are to be any, and otherwise returns the writes for the commit's
   * own batch.
   */
  List<Write> finish() {
    if (overlay.hasWrites()) {
      overlay.addAll(takeSorted());
      overlay.forEach(
          write -> {
            hold(write);
            if (bytes > Budget.BUFFER) {
              writeFiles();
            }
          });
    }
    if (isLarge() && !writes.isEmpty()) {
      writeFiles();
    }
    return takeSorted();
  }

  /** The files. No two hold the same key. */
  List<Long> files() {
    return files;
  }

  Family family() {
    return family;
  }

  /** Splits the keys among the cores, which write a file each. */
  private void writeFiles() {
    List<Write> sorted = takeSorted();
    int parts = Math.max(1, Math.min(OrderedTasks.DEPTH / 2, sorted.size() / (2 * FILE_WRITES)));
    int share = (sorted.size() + parts - 1) / parts;
    OrderedTasks<Boolean> writing = new OrderedTasks<>();
    try {
      for (int from = 0; from < sorted.size(); from += share) {
        List<Write> part = sorted.subList(from, Math.min(sorted.size(), from + share));
        writing.add(from > 0, () -> files.add(ingestion.write(family, part)));
      }
      while (!writing.isEmpty()) {
        writing.take();
      }
    } finally {
      writing.clear();
    }
  }

  /** The last write of each key, in order of key. */
  private List<Write> takeSorted() {
    writes.sort((one, other) -> Arrays.compareUnsigned(one.key, other.key));
    List<Write> last = new ArrayList<>(writes.size());
    for (int i = 0; i < writes.size(); i++) {
      if (i + 1 == writes.size() || !Arrays.equals(writes.get(i).key, writes.get(i + 1).key)) {
        last.add(writes.get(i));
      }
    }
    writes.clear();
    bytes = 0;
    return last;
  }
}
