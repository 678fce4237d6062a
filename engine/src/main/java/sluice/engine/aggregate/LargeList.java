package sluice.engine.aggregate;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.RowCodec;

/**
 * A group's rows in arrival order, as a log of those added and a log of those removed. A removal
 * takes out the first equal row, which is worked out when the rows are next read.
 */
final class LargeList extends LargeGroup {
  private static final int PIECE_BYTES = 8 << 10;

  private final HeldRows held;
  private final Fold fold;
  private final Log added = new Log(section(0));
  private final Log removed = new Log(section(1));
  private long removals;

  /** Rows end to end, in numbered pieces that never change and a tail that is in the summary. */
  private final class Log {
    private final byte[] keys;
    private final ByteWriter tail = new ByteWriter(0);
    private long pieces;

    Log(byte[] keys) {
      this.keys = keys;
    }

    void sealIfFull() {
      if (tail.size() >= PIECE_BYTES) {
        store.put(Keys.join(keys, pieces++), tail.toArray());
        tail.clear();
      }
    }

    void forEachRow(Consumer<ByteBuffer> visitor) {
      overflow.forEach(keys, (number, piece) -> split(piece, visitor));
      split(tail.toArray(), visitor);
    }

    void clear() {
      overflow.drop(keys);
      tail.clear();
      pieces = 0;
    }

    void write(ByteWriter out) {
      out.writeVarLong(pieces).writeSized(tail.toArray());
    }

    void read(ByteReader in) {
      pieces = in.readVarLong();
      tail.write(in.readSized());
    }
  }

  LargeList(Overflow overflow, byte[] prefix, HeldRows held, Fold fold) {
    super(overflow, prefix);
    this.held = held;
    this.fold = fold;
  }

  @Override
  void change(Batch rows, int row, long count) {
    Log log = count > 0 ? added : removed;
    for (long copy = 0; copy < Math.abs(count); copy++) {
      RowCodec.write(rows, row, log.tail);
      log.sealIfFull();
    }
    size += count;
    if (count < 0 && ++removals > size) {
      compact();
    }
  }

  @Override
  void addAll(LargeGroup other) {
    ((LargeList) other).forEachRow(this::append);
  }

  @Override
  void result(ColumnBuilder into) {
    ByteWriter rows = new ByteWriter();
    forEachRow(row -> rows.write(row.array(), row.position(), row.limit()));
    fold.apply(
        held.values(held.sorted(held.read(new ByteReader(rows.array(), 0, rows.size())))), into);
  }

  @Override
  boolean isCostly() {
    return true;
  }

  @Override
  void writeSummary(ByteWriter out) {
    super.writeSummary(out);
    added.write(out);
    removed.write(out.writeVarLong(removals));
  }

  @Override
  void readSummary(ByteReader in) {
    super.readSummary(in);
    added.read(in);
    removals = in.readVarLong();
    removed.read(in);
  }

  @Override
  long bytes() {
    return super.bytes() + added.tail.array().length + removed.tail.array().length;
  }

  private void append(ByteBuffer row) {
    added.tail.write(row.array(), row.position(), row.limit());
    added.sealIfFull();
    size++;
  }

  private void forEachRow(Consumer<ByteBuffer> visitor) {
    Map<ByteBuffer, Long> gone = new HashMap<>();
    removed.forEachRow(row -> gone.merge(row, 1L, Long::sum));
    added.forEachRow(
        row -> {
          if (gone.isEmpty() || !gone.containsKey(row)) {
            visitor.accept(row);
          } else {
            gone.computeIfPresent(row, (same, copies) -> copies == 1 ? null : copies - 1);
          }
        });
  }

  /** It runs once half of the rows are gone, so each removal pays for moving one row. */
  private void compact() {
    List<ByteBuffer> kept = new ArrayList<>();
    forEachRow(kept::add);
    added.clear();
    removed.clear();
    size = 0;
    removals = 0;
    kept.forEach(this::append);
  }

  private void split(byte[] rows, Consumer<ByteBuffer> visitor) {
    for (ByteReader in = new ByteReader(rows); in.remaining() > 0; ) {
      int start = in.position();
      held.skip(in);
      visitor.accept(ByteBuffer.wrap(rows, start, in.position() - start));
    }
  }
}
