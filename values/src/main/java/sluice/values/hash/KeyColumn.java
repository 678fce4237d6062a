package sluice.values.hash;

import sluice.values.codec.KeyCodec;
import sluice.values.column.BytesColumn;
import sluice.values.column.Column;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.LongColumn;
import sluice.values.type.SqlType;

/**
 * One column of a {@link GroupTable}: its value in each group, and the chunk of rows that is being
 * looked up. Where equal values can differ in their bits, as 1.0 and 1.00 do, it compares a
 * canonical form and keeps the first value beside it.
 */
final class KeyColumn {
  private static final Column NOTHING = new LongColumn(new long[0], 0, null);

  private final SqlType type;
  private final KeyStore compared;
  private final KeyStore shown;

  private Column source = NOTHING;
  private int sourceFirst;
  private Column canonical = NOTHING;
  private int canonicalFirst;

  KeyColumn(SqlType type) {
    this.type = type;
    compared = KeyStore.of(type);
    shown = KeyCodec.isExact(type) ? compared : KeyStore.of(type);
  }

  /** Takes a chunk of rows, which the other methods number from 0. */
  void load(Column column, int first, int count) {
    source = column;
    sourceFirst = first;
    canonical = shown == compared ? column : canonical(column, first, count);
    canonicalFirst = shown == compared ? first : 0;
  }

  void unload() {
    source = NOTHING;
    canonical = NOTHING;
  }

  void hash(long[] hashes, int count) {
    compared.hash(canonical, canonicalFirst, count, hashes);
  }

  /** Withdraws each guessed group whose key differs from its row's in this column. */
  void check(int[] groups, int first, int count) {
    compared.check(canonical, canonicalFirst, count, groups, first);
  }

  boolean matches(int index, int group) {
    return compared.matches(canonical, canonicalFirst + index, group);
  }

  void add(int index) {
    compared.add(canonical, canonicalFirst + index);
    if (shown != compared) {
      shown.add(source, sourceFirst + index);
    }
  }

  Column values(int from, int to) {
    return shown.values(from, to);
  }

  long bytes() {
    return compared.bytes() + (shown == compared ? 0 : shown.bytes());
  }

  void clear() {
    compared.clear();
    shown.clear();
  }

  private Column canonical(Column column, int first, int count) {
    ColumnBuilder builder = column.newBuilder(count);
    for (int row = first; row < first + count; row++) {
      if (column.isNull(row)) {
        builder.appendNull();
      } else if (builder instanceof BytesColumn.Builder bytes) {
        KeyCodec.writeValue(type, column, row, bytes.open());
        bytes.close();
      } else {
        ((LongColumn.Builder) builder).append(KeyCodec.floatOrder(((LongColumn) column).get(row)));
      }
    }
    return builder.build();
  }
}
