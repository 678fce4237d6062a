package sluice.storage;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.changelog.Timeline;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.hash.GroupTable;
import sluice.values.memory.Budget;

/**
 * Changes to one table within a commit, with the entries that they add to its log. The caller keeps
 * other writers out.
 */
public final class TableEdit {
  private static final int ROW_OVERHEAD = 160;

  private final Reader reader;
  private final Commit commit;
  private final TableCodec codec;
  private final Consumer<Changes> log;
  private final Map<ByteBuffer, Optional<byte[]>> rows = new LinkedHashMap<>();
  private final BatchBuilder changed;
  private final ByteWriter flags = new ByteWriter();
  private boolean continues;
  private long bytes;

  /** Whether some rows have gone into the commit already. */
  private boolean spilled;

  public TableEdit(Reader reader, Commit commit, Relation table, Consumer<Changes> log) {
    this.reader = reader;
    this.commit = commit;
    this.log = log;
    codec = new TableCodec(table);
    changed = codec.newBuilder();
  }

  public TableCodec codec() {
    return codec;
  }

  /** Roughly the memory held. */
  public long bytes() {
    return bytes;
  }

  public byte @Nullable [] get(byte[] key) {
    Optional<byte[]> row = rows.get(ByteBuffer.wrap(key));
    if (row != null) {
      return row.orElse(null);
    }
    long table = codec.table().id();
    return spilled
        ? commit.rows().overlay().get(Family.key(table, key), () -> reader.row(table, key))
        : reader.row(table, key);
  }

  /** Starts a change. Queries see what is set from here to the next as one. */
  public void beginChange() {
    continues = false;
  }

  /** Stores a row or, given null, deletes it. */
  public void set(byte[] key, byte @Nullable [] row) {
    replace(key, get(key), row);
  }

  /** As {@link #set}, for a caller that knows what is stored. */
  public void replace(byte[] key, byte @Nullable [] old, byte @Nullable [] row) {
    if (old != null) {
      record(old, Changes.RETRACTS);
    }
    if (row != null) {
      record(row, 0);
    }
    put(key, row);
  }

  /**
   * Applies versions of a query's result to a table with a primary key, without reading what they
   * replace. Only the last for each key is encoded, and nothing is logged.
   */
  public void overwrite(Changes versions) {
    Batch all = versions.rows();
    Relation table = codec.table();
    GroupTable keys =
        new GroupTable(
            table.primaryKey().stream().map(c -> table.columns().get(c).type()).toList());
    int[] groups = new int[all.size()];
    keys.assign(all.project(table.primaryKey()), 0, groups.length, groups);
    int[] last = new int[keys.size()];
    for (int row = 0; row < groups.length; row++) {
      last[groups[row]] = row;
    }
    for (int row : last) {
      put(codec.primaryKey(all, row), versions.retracts(row) ? null : TableCodec.encode(all, row));
    }
  }

  private void put(byte[] key, byte @Nullable [] row) {
    Optional<byte[]> before = rows.put(ByteBuffer.wrap(key), Optional.ofNullable(row));
    bytes +=
        (row == null ? 0 : row.length)
            + (before == null
                ? ROW_OVERHEAD + key.length
                : -before.map(old -> old.length).orElse(0));
    if (bytes > Budget.BUFFER) {
      writeRows();
      commit.rows().spill();
      spilled = true;
    }
  }

  /** Applies a version of a query's result, or its retraction. */
  public void upsert(Batch versions, int row, boolean retracts) {
    byte[] encoded = TableCodec.encode(versions, row);
    if (codec.hasKey()) {
      set(codec.primaryKey(versions, row), retracts ? null : encoded);
      return;
    }
    byte[] name = Keys.ofRow(encoded);
    int copies = copies(name);
    if (retracts && copies == 0 && name != encoded) {
      name = encoded;
      copies = copies(name);
    }
    if (!retracts) {
      replace(TableCodec.copyKey(name, copies), null, encoded);
    } else if (copies > 0) {
      replace(TableCodec.copyKey(name, copies - 1), encoded, null);
    }
  }

  /** Hands the changes so far to the log. */
  public void flushLog() {
    if (changed.size() > 0) {
      log.accept(new Changes(changed.build(), flags.toArray(), null, Timeline.NO_WATERMARK));
      flags.clear();
    }
  }

  /** Puts the rows into the commit. They must not be read again before it is written. */
  public void writeRows() {
    rows.forEach((key, row) -> commit.setRow(codec.table().id(), key.array(), row.orElse(null)));
    rows.clear();
    bytes = 0;
  }

  /** Copies are numbered from 0 without gaps, so a search finds how many there are. */
  private int copies(byte[] row) {
    int absent = 0;
    int present = -1;
    while (get(TableCodec.copyKey(row, absent)) != null) {
      present = absent;
      absent = absent * 2 + 1;
    }
    while (absent - present > 1) {
      int middle = (absent + present) >>> 1;
      if (get(TableCodec.copyKey(row, middle)) == null) {
        absent = middle;
      } else {
        present = middle;
      }
    }
    return absent;
  }

  private void record(byte[] row, int flag) {
    codec.decode(row, changed);
    flags.writeByte(flag | (continues ? Changes.CONTINUES : 0));
    continues = true;
    if (changed.isFull()) {
      flushLog();
    }
  }
}
