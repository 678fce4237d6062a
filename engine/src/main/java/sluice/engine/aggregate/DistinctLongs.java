package sluice.engine.aggregate;

import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongMaps;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.Arrays;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;

/**
 * {@code count(DISTINCT)} of values that are equal only if their {@code long}s are: how often a
 * group has each.
 */
final class DistinctLongs extends HoldingAccumulator<Long2LongOpenHashMap> {
  DistinctLongs(int gate) {
    super(gate);
  }

  @Override
  Long2LongOpenHashMap newState() {
    return new Long2LongOpenHashMap(2);
  }

  @Override
  boolean isEmpty(Long2LongOpenHashMap counts) {
    return counts.isEmpty();
  }

  @Override
  long bytesOf(Long2LongOpenHashMap counts) {
    return 160 + 32L * counts.size();
  }

  @Override
  long weigh(Long2LongOpenHashMap counts) {
    return 32L * counts.size();
  }

  @Override
  void copyState(Long2LongOpenHashMap counts, LargeGroup into) {
    long[] values = counts.keySet().toLongArray();
    Batch rows = new Batch(values.length, new LongColumn(values, values.length, null));
    for (int row = 0; row < values.length; row++) {
      into.change(rows, row, counts.get(values[row]));
    }
  }

  @Override
  void changeState(Long2LongOpenHashMap counts, Batch inputs, int row, int sign) {
    long value = inputs.longs(gate).get(row);
    if (counts.addTo(value, sign) + sign <= 0) {
      counts.remove(value);
    }
  }

  @Override
  void mergeState(Long2LongOpenHashMap counts, Long2LongOpenHashMap added) {
    counts.ensureCapacity(counts.size() + added.size());
    for (Long2LongMap.Entry entry : Long2LongMaps.fastIterable(added)) {
      counts.addTo(entry.getLongKey(), entry.getLongValue());
    }
  }

  @Override
  void stateResult(Long2LongOpenHashMap counts, ColumnBuilder into) {
    ((LongColumn.Builder) into).append(counts.size());
  }

  /**
   * The number of values, then each, as its distance from the one before, with its count, in
   * ascending order.
   */
  @Override
  void writeState(Long2LongOpenHashMap counts, ByteWriter out) {
    out.writeVarLong(counts.size());
    long[] values = counts.keySet().toLongArray();
    Arrays.sort(values);
    long previous = 0;
    for (long value : values) {
      out.writeSigned(value - previous).writeVarLong(counts.get(value));
      previous = value;
    }
  }

  @Override
  void readState(Long2LongOpenHashMap counts, ByteReader in) {
    int size = in.readVarInt();
    counts.ensureCapacity(size);
    long value = 0;
    for (int i = 0; i < size; i++) {
      value += in.readSigned();
      counts.put(value, in.readVarLong());
    }
  }
}
