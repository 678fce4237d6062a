package sluice.storage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import sluice.values.parallel.OrderedTasks;

/**
 * A commit's writes to single keys of one family. They are sorted, since RocksDB takes keys fastest
 * in order. When there are many they become a table file, which RocksDB adopts as it is: that
 * spares each key the log, the memtable and the flush.
 */
final class SortedWrites {
  /** Fewer writes do not repay a file's syncs. */
  private static final int FILE_WRITES = 20_000;

  private static final long MOST_BYTES = Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final int WRITE_BYTES = 64;

  private final Family family;
  private final Ingestion ingestion;
  private final List<Write> writes = new ArrayList<>();
  private final List<Long> files = new CopyOnWriteArrayList<>();
  private long bytes;

  /** Without a value, a deletion. */
  record Write(byte[] key, byte @Nullable [] value) {}

  SortedWrites(Family family, Ingestion ingestion) {
    this.family = family;
    this.ingestion = ingestion;
  }

  void add(byte[] key, byte @Nullable [] value) {
    writes.add(new Write(key, value));
    bytes += WRITE_BYTES + key.length + (value == null ? 0 : value.length);
    if (bytes > MOST_BYTES) {
      writeFiles();
    }
  }

  /** Roughly the memory held. */
  long bytes() {
    return bytes;
  }

  boolean isEmpty() {
    return writes.isEmpty() && files.isEmpty();
  }

  boolean isLarge() {
    return writes.size() >= FILE_WRITES || !files.isEmpty();
  }

  /**
   * Writes the last file, if there are to be any, and otherwise returns the writes for the commit's
   * own batch.
   */
  List<Write> finish() {
    if (isLarge() && !writes.isEmpty()) {
      writeFiles();
    }
    return takeSorted();
  }

  /** The files. They apply in the order of their ids. */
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
