package sluice.database.transaction;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import sluice.storage.Reader;
import sluice.values.bytes.StateStore;

/**
 * A transaction's writes to one table. Each is kept as a version, so a cursor goes on seeing the
 * table as it was when it opened.
 */
public final class PendingRows {
  /** The checksum of a row that is not there. */
  static final long ABSENT = 0;

  private final TreeMap<byte[], Version> rows = new TreeMap<>(Arrays::compareUnsigned);

  /** The key of each write, in order. */
  private final List<byte[]> writes = new ArrayList<>();

  private boolean inserted;

  /**
   * One write.
   *
   * @param row null for a deletion
   * @param base the {@link #checksum} of the committed row that the transaction first replaced
   */
  private record Version(int number, byte @Nullable [] row, long base, @Nullable Version before) {}

  /** Takes a transaction's net effect on a key. */
  interface Effect {
    void accept(byte[] key, byte @Nullable [] row, long base);
  }

  /** Tells versions of a row apart, so that a commit can see whether it still replaces the same. */
  static long checksum(byte @Nullable [] row) {
    if (row == null) {
      return ABSENT;
    }
    CRC32 high = new CRC32();
    CRC32C low = new CRC32C();
    high.update(row);
    low.update(row);
    return high.getValue() << Integer.SIZE | low.getValue() | 1;
  }

  /** The number of writes so far, which names this moment. */
  public int moment() {
    return writes.size();
  }

  /** Lays the writes up to a moment over the stored rows of a range. A null end means none. */
  public List<StateStore.Entry> over(
      List<StateStore.Entry> stored, byte[] from, byte @Nullable [] to, int moment) {
    Map<byte[], Version> range = to == null ? rows.tailMap(from) : rows.subMap(from, to);
    if (range.isEmpty()) {
      return stored;
    }
    TreeMap<byte[], byte[]> merged = new TreeMap<>(Arrays::compareUnsigned);
    stored.forEach(entry -> merged.put(entry.key(), entry.value()));
    range.forEach(
        (key, latest) -> {
          Version version = latest;
          while (version != null && version.number >= moment) {
            version = version.before;
          }
          if (version != null) {
            byte[] row = version.row;
            merged.compute(key, (same, old) -> row);
          }
        });
    return merged.entrySet().stream()
        .map(entry -> new StateStore.Entry(entry.getKey(), entry.getValue()))
        .toList();
  }

  /** The row as this transaction has left it, or else as it is committed. */
  byte @Nullable [] get(byte[] key, Reader committed, long table) {
    Version version = rows.get(key);
    return version == null ? committed.row(table, key) : version.row;
  }

  /** Whether it has added a row, which may be an old one whose key was updated. */
  boolean mayHaveMoved() {
    return inserted;
  }

  void write(byte[] key, byte @Nullable [] row, long base) {
    inserted |= base == ABSENT;
    rows.compute(
        key,
        (same, before) ->
            new Version(writes.size(), row, before == null ? base : before.base, before));
    writes.add(key);
  }

  void rollbackTo(int moment) {
    while (writes.size() > moment) {
      rows.computeIfPresent(writes.remove(writes.size() - 1), (key, version) -> version.before);
    }
  }

  /** Visits the last write of each key, in the order of those writes. */
  void forEach(Effect effect) {
    for (int number = 0; number < writes.size(); number++) {
      Version last = requireNonNull(rows.get(writes.get(number)));
      if (last.number == number) {
        effect.accept(writes.get(number), last.row, last.base);
      }
    }
  }
}
