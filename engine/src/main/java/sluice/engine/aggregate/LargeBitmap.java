package sluice.engine.aggregate;

import it.unimi.dsi.fastutil.longs.Long2LongMaps;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.Arrays;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.memory.Budget;

/**
 * The distinct {@code long}s of a group that only grows. An entry is a bitmap of 64 neighbouring
 * values, so ids that lie close together take a bit each. A hash table caches the bitmaps.
 */
final class LargeBitmap extends LargeGroup {
  private static final int SHIFT = 6;
  private static final int CACHED_BYTES = 48;

  private final Long2LongOpenHashMap cached = new Long2LongOpenHashMap();
  private final LongOpenHashSet dirty = new LongOpenHashSet();

  /** Whether a bitmap that is not cached is empty. */
  private boolean complete = true;

  LargeBitmap(Overflow overflow, byte[] prefix) {
    super(overflow, prefix);
  }

  @Override
  void change(Batch held, int row, long count) {
    long value = held.longs(0).get(row);
    add(value >> SHIFT, 1L << value);
  }

  @Override
  void addAll(LargeGroup other) {
    LargeBitmap added = (LargeBitmap) other;
    if (added.complete) {
      Long2LongMaps.fastForEach(added.cached, each -> add(each.getLongKey(), each.getLongValue()));
    } else {
      added.save();
      overflow.forEach(
          added.prefix,
          (key, bits) -> add(Keys.numberAt(key, 0), new ByteReader(bits).readVarLong()));
    }
  }

  @Override
  void result(ColumnBuilder into) {
    ((LongColumn.Builder) into).append(size);
  }

  @Override
  void writeSummary(ByteWriter out) {
    save();
    super.writeSummary(out);
  }

  @Override
  void readSummary(ByteReader in) {
    super.readSummary(in);
    complete = false;
  }

  @Override
  long bytes() {
    return super.bytes() + (long) CACHED_BYTES * cached.size();
  }

  @Override
  void shed() {
    save();
    cached.clear();
    cached.trim();
    complete = false;
  }

  private void add(long number, long bits) {
    long before = cached.get(number);
    if ((bits & ~before) == 0) {
      return;
    }
    if (before == 0 && !complete) {
      byte[] stored = store.get(Keys.join(prefix, number));
      before = stored == null ? 0 : new ByteReader(stored).readVarLong();
    }
    cached.put(number, before | bits);
    if ((bits & ~before) != 0) {
      size += Long.bitCount(bits & ~before);
      dirty.add(number);
    }
    if (cached.size() > Budget.BUFFER / CACHED_BYTES) {
      shed();
    }
  }

  private void save() {
    long[] numbers = dirty.toLongArray();
    Arrays.sort(numbers);
    ByteWriter bits = new ByteWriter();
    for (long number : numbers) {
      store.put(Keys.join(prefix, number), bits.clear().writeVarLong(cached.get(number)).toArray());
    }
    dirty.clear();
    dirty.trim();
  }
}
