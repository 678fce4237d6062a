package sluice.engine.aggregate;

import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.StateStore;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;

/**
 * The values of one call for one group, in a range of an {@link Overflow}. A change touches only
 * the entries that it concerns. Only a short summary stays in memory and in the group's own entry.
 */
abstract class LargeGroup {
  final Overflow overflow;
  final StateStore store;
  final byte[] prefix;

  /** How many values it holds; equal ones may count once. */
  long size;

  LargeGroup(Overflow overflow, byte[] prefix) {
    this.overflow = overflow;
    this.prefix = prefix;
    store = overflow.store();
  }

  /** Adds copies of one of the {@link HeldRows}, or takes one out if the count is -1. */
  abstract void change(Batch held, int row, long count);

  /** Adds the values of another group of the same call. */
  abstract void addAll(LargeGroup other);

  abstract void result(ColumnBuilder into);

  /** Whether its result takes time in proportion to its size. */
  boolean isCostly() {
    return false;
  }

  void writeSummary(ByteWriter out) {
    out.writeVarLong(size);
  }

  void readSummary(ByteReader in) {
    size = in.readVarLong();
  }

  /** Roughly the memory held, apart from the store's cache. */
  long bytes() {
    return 256;
  }

  /** Frees what it caches. */
  void shed() {}

  /** The prefix of one part of its range. */
  final byte[] section(int number) {
    return new ByteWriter(prefix.length + 1).write(prefix).writeByte(number).array();
  }
}
