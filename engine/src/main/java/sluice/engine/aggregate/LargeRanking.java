package sluice.engine.aggregate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.column.ColumnBuilder;
import sluice.values.plan.Expr;

/**
 * A group's values for {@link OrderStatistics}.
 *
 * <p>Each percentile has a cursor, which knows how many values lie before it. One change moves a
 * percentile by at most one place, so its cursor takes one step. State is scanned only forwards; to
 * step back, an incremental group has a mirror of its keys with every bit inverted. For the mode,
 * it has its keys once more, by falling count.
 */
final class LargeRanking extends LargeMultiset implements OrderStatistics.Source {
  private final OrderStatistics statistics;
  private final byte @Nullable [] mirror;
  private final byte @Nullable [] byCount;
  private final List<Cursor> cursors = new ArrayList<>();
  private long rows;

  /** A key, which need not be present, and the number of rows with lesser keys. */
  private static final class Cursor {
    byte[] key = NO_BYTES;
    long before;
  }

  LargeRanking(Overflow overflow, byte[] prefix, HeldRows held, OrderStatistics statistics) {
    super(overflow, prefix, held, true);
    this.statistics = statistics;
    mirror = overflow.isIncremental() && statistics.hasPercentile() ? section(1) : null;
    byCount = overflow.isIncremental() && statistics.hasMode() ? section(2) : null;
    while (cursors.size() < statistics.size()) {
      cursors.add(new Cursor());
    }
  }

  @Override
  void changed(byte[] key, Tally before, Tally after) {
    long change = after.count() - before.count();
    rows += change;
    for (Cursor cursor : cursors) {
      cursor.before += Arrays.compareUnsigned(key, cursor.key) < 0 ? change : 0;
    }
    if (mirror != null && before.isEmpty()) {
      store.put(Keys.join(mirror, inverted(key)), NO_BYTES);
    } else if (mirror != null && after.isEmpty()) {
      store.delete(Keys.join(mirror, inverted(key)));
    }
    if (byCount != null && !before.isEmpty()) {
      store.delete(Keys.join(Keys.join(byCount, -before.count()), key));
    }
    if (byCount != null && !after.isEmpty()) {
      store.put(Keys.join(Keys.join(byCount, -after.count()), key), NO_BYTES);
    }
  }

  @Override
  void result(ColumnBuilder into) {
    statistics.result(this, into);
  }

  @Override
  public List<@Nullable Object> sorted(int pick) {
    return OrderStatistics.view(
        Math.toIntExact(rows), place -> valueOf(seek(cursors.get(pick), place)));
  }

  @Override
  public @Nullable Object mode(Expr.Call pick) {
    if (byCount != null) {
      byte[] first = store.read(byCount, Keys.beyond(byCount), 1).get(0).key();
      return valueOf(Arrays.copyOfRange(first, byCount.length + Long.BYTES, first.length));
    }
    Cursor mode = new Cursor();
    long[] most = {0};
    overflow.forEach(
        tallies,
        (key, stored) -> {
          long count = new Tally(stored).count();
          if (count > most[0]) {
            most[0] = count;
            mode.key = key;
          }
        });
    return valueOf(mode.key);
  }

  @Override
  void writeSummary(ByteWriter out) {
    super.writeSummary(out);
    out.writeVarLong(rows);
    cursors.forEach(cursor -> out.writeSized(cursor.key).writeVarLong(cursor.before));
  }

  @Override
  void readSummary(ByteReader in) {
    super.readSummary(in);
    rows = in.readVarLong();
    for (Cursor cursor : cursors) {
      cursor.key = in.readSized();
      cursor.before = in.readVarLong();
    }
  }

  /** Moves a cursor to the key of the row at a place, and returns that key. */
  private byte[] seek(Cursor cursor, long place) {
    if (place < cursor.before && mirror != null) {
      overflow.scan(
          mirror,
          Keys.after(inverted(cursor.key)),
          (key, unused) -> {
            cursor.key = inverted(key);
            cursor.before -= tally(cursor.key).count();
            return place < cursor.before;
          });
      return cursor.key;
    }
    if (place < cursor.before) {
      cursor.key = NO_BYTES;
      cursor.before = 0;
    }
    overflow.scan(
        tallies,
        cursor.key,
        (key, stored) -> {
          long next = cursor.before + new Tally(stored).count();
          cursor.key = key;
          cursor.before = next <= place ? next : cursor.before;
          return next <= place;
        });
    return cursor.key;
  }

  private @Nullable Object valueOf(byte[] key) {
    return statistics.valueAt(values(tally(key)), 0);
  }

  /** No key is a prefix of another, so this reverses their order. */
  private static byte[] inverted(byte[] key) {
    byte[] inverted = new byte[key.length];
    for (int at = 0; at < key.length; at++) {
      inverted[at] = (byte) ~key[at];
    }
    return inverted;
  }
}
