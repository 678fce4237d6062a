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
import sluice.storage.Scratch;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.Page;
import sluice.values.bytes.StateStore;
import sluice.values.column.Batch;

/**
 * A transaction's writes to one table. Each is kept as a numbered version, so a cursor goes on
 * seeing the table as it was when it opened. The latest versions are in memory, and those before
 * the last {@link #spill} on disk.
 */
public final class PendingRows implements AutoCloseable {
  /** The checksum of a row that is not there. */
  static final long ABSENT = 0;

  private static final int NONE = -1;

  /** The section of {@link #disk} that maps a number to its version. */
  private static final int VERSIONS = 0;

  /** The section that maps a key to the number of its last version on disk. */
  private static final int LATEST = 1;

  private final Scratch disk;
  private final List<Version> recent = new ArrayList<>();

  /** The number of the last version of each key that has one in {@link #recent}. */
  private final TreeMap<byte[], Integer> latest = new TreeMap<>(Arrays::compareUnsigned);

  /** How many versions are on disk. */
  private int spilled;

  private boolean inserted;
  private boolean rewritten;

  /** The transaction and each open {@link AsOf}. A cursor {@code WITH HOLD} outlives the commit. */
  private int users = 1;

  /**
   * One write.
   *
   * @param row null for a deletion
   * @param base the {@link #checksum} of the committed row that the transaction first replaced
   * @param previous the number of the key's version before this one, or {@link #NONE}
   */
  private record Version(byte[] key, byte @Nullable [] row, long base, int previous) {
    byte[] encode() {
      ByteWriter out =
          new ByteWriter(32 + key.length + (row == null ? 0 : row.length))
              .writeLong(base)
              .writeSigned(previous)
              .writeSized(key);
      return (row == null ? out : out.write(row)).toArray();
    }

    static Version decode(byte[] stored) {
      ByteReader in = new ByteReader(stored);
      long base = in.readLong();
      int previous = (int) in.readSigned();
      byte[] key = in.readSized();
      return new Version(key, in.remaining() == 0 ? null : in.read(in.remaining()), base, previous);
    }
  }

  /** Some rows of a table in order of key, and the key to go on from; null at the end. */
  public record Visible(List<StateStore.Entry> rows, byte @Nullable [] next) {}

  /** The writes up to one moment. They can be read until it is closed, even after the commit. */
  public final class AsOf implements AutoCloseable {
    private final int moment = moment();

    /** See {@link PendingRows#over}. A rollback to a savepoint may have undone some of them. */
    public Visible over(Visible committed, byte[] from, byte @Nullable [] to) {
      return PendingRows.this.over(committed, from, to, moment);
    }

    @Override
    public void close() {
      PendingRows.this.close();
    }
  }

  PendingRows(Scratch disk) {
    this.disk = disk;
  }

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
    return spilled + recent.size();
  }

  public AsOf asOfNow() {
    users++;
    return new AsOf();
  }

  /** Whether a key has been written since a moment. */
  public boolean wroteSince(byte[] key, int moment) {
    return latest(key) >= moment;
  }

  /**
   * Lays the writes up to a moment over committed rows that start at a key. It stops sooner than
   * those do if the writes fill a page.
   *
   * @param to the end of the whole range; null if it has none
   */
  Visible over(Visible committed, byte[] from, byte @Nullable [] to, int moment) {
    byte[] end = committed.next == null ? to : committed.next;
    TreeMap<byte[], Integer> written = new TreeMap<>(Arrays::compareUnsigned);
    Page onDisk =
        disk.page(
            Keys.in(LATEST, from), end == null ? Keys.last() : Keys.in(LATEST, end), Batch.ROWS);
    for (StateStore.Entry entry : onDisk.entries()) {
      written.put(
          Arrays.copyOfRange(entry.key(), 1, entry.key().length),
          new ByteReader(entry.value()).readVarInt());
    }
    byte[] next = onDisk.isFull() ? Keys.after(written.lastKey()) : committed.next;
    end = next == null ? to : next;
    int inMemory = 0;
    for (Map.Entry<byte[], Integer> entry :
        (end == null ? latest.tailMap(from) : latest.subMap(from, end)).entrySet()) {
      if (inMemory++ == Batch.ROWS) {
        next = entry.getKey();
        break;
      }
      written.put(entry.getKey(), entry.getValue());
    }
    return written.isEmpty() ? committed : merge(committed.rows, written, next, moment);
  }

  private Visible merge(
      List<StateStore.Entry> committed,
      TreeMap<byte[], Integer> written,
      byte @Nullable [] end,
      int moment) {
    TreeMap<byte[], byte[]> merged = new TreeMap<>(Arrays::compareUnsigned);
    committed.forEach(entry -> merged.put(entry.key(), entry.value()));
    byte[] next = end;
    long bytes = 0;
    for (Map.Entry<byte[], Integer> entry :
        (end == null ? written : written.headMap(end)).entrySet()) {
      if (bytes > Batch.BYTES) {
        next = entry.getKey();
        break;
      }
      int number = entry.getValue();
      while (number >= moment) {
        number = version(number).previous;
      }
      if (number != NONE) {
        byte[] row = version(number).row;
        merged.compute(entry.getKey(), (same, old) -> row);
        bytes += row == null ? 0 : row.length;
      }
    }
    return new Visible(
        (next == null ? merged : merged.headMap(next))
            .entrySet().stream()
                .map(entry -> new StateStore.Entry(entry.getKey(), entry.getValue()))
                .toList(),
        next);
  }

  /** The row as this transaction has left it, or else as it is committed. */
  byte @Nullable [] get(byte[] key, Reader committed, long table) {
    int number = latest(key);
    return number == NONE ? committed.row(table, key) : version(number).row;
  }

  /** Whether it has added a row, which may be an old one whose key was updated. */
  boolean mayHaveMoved() {
    return inserted;
  }

  void write(byte[] key, byte @Nullable [] row, long base) {
    inserted |= base == ABSENT;
    Integer inMemory = latest.put(key, moment());
    int previous = inMemory != null ? inMemory : latestOnDisk(key);
    rewritten |= previous != NONE;
    recent.add(new Version(key, row, previous == NONE ? base : version(previous).base, previous));
  }

  /** Moves the versions that are in memory to disk. */
  void spill() {
    for (int i = 0; i < recent.size(); i++) {
      disk.put(versionKey(spilled + i), recent.get(i).encode());
    }
    latest.forEach(this::setLatestOnDisk);
    disk.spill();
    spilled += recent.size();
    recent.clear();
    latest.clear();
  }

  void rollbackTo(int moment) {
    if (moment == 0) {
      clear();
    }
    while (moment() > moment && !recent.isEmpty()) {
      Version undone = recent.remove(recent.size() - 1);
      latest.compute(
          undone.key, (key, number) -> undone.previous >= spilled ? undone.previous : null);
    }
    for (; spilled > moment; spilled--) {
      Version undone = version(spilled - 1);
      disk.delete(versionKey(spilled - 1));
      setLatestOnDisk(undone.key, undone.previous);
    }
    disk.spill();
  }

  /** Visits the last write of each key, in the order of those writes. */
  void forEach(Effect effect) {
    disk.forEach(
        versionKey(0),
        versionKey(spilled),
        entry -> visit((int) Keys.numberAt(entry.key(), 1), Version.decode(entry.value()), effect));
    for (int i = 0; i < recent.size(); i++) {
      visit(spilled + i, recent.get(i), effect);
    }
  }

  /** Forgets every write, once nothing reads them. */
  @Override
  public void close() {
    if (--users == 0) {
      clear();
    }
  }

  private void clear() {
    disk.close();
    recent.clear();
    latest.clear();
    spilled = 0;
  }

  private void visit(int number, Version version, Effect effect) {
    if (!rewritten || latest(version.key) == number) {
      effect.accept(version.key, version.row, version.base);
    }
  }

  private int latest(byte[] key) {
    Integer inMemory = latest.get(key);
    return inMemory != null ? inMemory : latestOnDisk(key);
  }

  private int latestOnDisk(byte[] key) {
    byte[] stored = spilled == 0 ? null : disk.get(Keys.in(LATEST, key));
    return stored == null ? NONE : new ByteReader(stored).readVarInt();
  }

  private void setLatestOnDisk(byte[] key, int number) {
    if (number == NONE) {
      disk.delete(Keys.in(LATEST, key));
    } else {
      disk.put(Keys.in(LATEST, key), new ByteWriter(5).writeVarLong(number).toArray());
    }
  }

  private Version version(int number) {
    return number >= spilled
        ? recent.get(number - spilled)
        : Version.decode(requireNonNull(disk.get(versionKey(number))));
  }

  private static byte[] versionKey(int number) {
    return Keys.in(VERSIONS).writeOrdered(number).toArray();
  }
}
