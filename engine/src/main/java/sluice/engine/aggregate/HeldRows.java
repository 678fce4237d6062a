package sluice.engine.aggregate;

import java.util.List;
import sluice.values.Lists;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.codec.KeyCodec;
import sluice.values.codec.SortedKeys;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;
import sluice.values.type.SqlType;

/**
 * The part of each input row that an accumulator holds on to: the values that it folds and the keys
 * that order them. A column that is both is held once.
 */
final class HeldRows {
  private final List<Integer> inputColumns;
  private final List<SqlType> types;
  private final List<Integer> values;
  private final List<Integer> keys;
  private final KeyCodec codec;

  HeldRows(
      List<SqlType> inputTypes,
      List<Integer> valueColumns,
      List<Integer> keyColumns,
      KeyCodec codec) {
    inputColumns = Lists.concat(valueColumns, keyColumns).stream().distinct().toList();
    types = inputColumns.stream().map(inputTypes::get).toList();
    values = valueColumns.stream().map(inputColumns::indexOf).toList();
    keys = keyColumns.stream().map(inputColumns::indexOf).toList();
    this.codec = codec;
  }

  /** The held columns of a batch of inputs. */
  Batch of(Batch inputs) {
    return inputs.project(inputColumns);
  }

  /** Writes the held part of an input row, as {@link RowCodec} does. */
  void write(Batch inputs, int row, ByteWriter out) {
    for (int c = 0; c < inputColumns.size(); c++) {
      RowCodec.writeValue(inputs.column(inputColumns.get(c)), row, out);
    }
  }

  /** Passes over one written row. */
  void skip(ByteReader in) {
    for (SqlType type : types) {
      int head = in.readVarInt();
      if (head != 0 && type.isLong()) {
        in.readSigned();
      } else if (head != 0) {
        in.skip(head - 1);
      }
    }
  }

  /** Reads written rows to the end. */
  Batch read(ByteReader in) {
    BatchBuilder rows = new BatchBuilder(types);
    while (in.remaining() > 0) {
      RowCodec.read(in, rows, 0, types.size());
      rows.endRow();
    }
    return rows.build();
  }

  Batch values(Batch held) {
    return held.project(values);
  }

  Batch keys(Batch held) {
    return held.project(keys);
  }

  boolean isOrdered() {
    return !keys.isEmpty();
  }

  KeyCodec codec() {
    return codec;
  }

  /** The rows in the order of their keys; rows that tie keep theirs. */
  Batch sorted(Batch held) {
    if (keys.isEmpty()) {
      return held;
    }
    return held.gather(SortedKeys.of(codec, keys(held)).order(() -> {}), held.size());
  }
}
