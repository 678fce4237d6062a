package sluice.engine.aggregate;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.RowCodec;

/**
 * Counts a group's rows by how they spell its key, and gives the oldest spelling that is left. A
 * key has few spellings, and mostly one.
 */
final class KeySpellings extends ObjectAccumulator<List<KeySpellings.Spelling>> {
  /** An encoded value, and the number of rows that have it. */
  record Spelling(ByteBuffer value, long rows) {}

  private final ByteWriter scratch = new ByteWriter();

  KeySpellings(int column) {
    super(column);
  }

  @Override
  List<Spelling> newState() {
    return new ArrayList<>(1);
  }

  @Override
  boolean isEmpty(List<Spelling> spellings) {
    return spellings.isEmpty();
  }

  @Override
  long bytesOf(List<Spelling> spellings) {
    return spellings.isEmpty()
        ? 0
        : 48 + spellings.size() * (96L + spellings.get(0).value.capacity());
  }

  @Override
  void changeState(List<Spelling> spellings, Batch inputs, int row, int sign) {
    RowCodec.writeValue(inputs.column(gate), row, scratch.clear());
    count(spellings, ByteBuffer.wrap(scratch.toArray()), sign);
  }

  @Override
  void mergeState(List<Spelling> spellings, List<Spelling> added) {
    added.forEach(spelling -> count(spellings, spelling.value, spelling.rows));
  }

  @Override
  void stateResult(List<Spelling> spellings, ColumnBuilder into) {
    if (spellings.isEmpty()) {
      into.appendNull();
    } else {
      RowCodec.readValue(new ByteReader(spellings.get(0).value.array()), into);
    }
  }

  @Override
  void writeState(List<Spelling> spellings, ByteWriter out) {
    out.writeVarLong(spellings.size());
    spellings.forEach(
        spelling -> out.writeSized(spelling.value.array()).writeVarLong(spelling.rows));
  }

  @Override
  void readState(List<Spelling> spellings, ByteReader in) {
    for (int left = in.readVarInt(); left > 0; left--) {
      spellings.add(new Spelling(ByteBuffer.wrap(in.readSized()), in.readVarLong()));
    }
  }

  private static void count(List<Spelling> spellings, ByteBuffer value, long change) {
    for (int i = 0; i < spellings.size(); i++) {
      if (spellings.get(i).value.equals(value)) {
        long rows = spellings.get(i).rows + change;
        if (rows == 0) {
          spellings.remove(i);
        } else {
          spellings.set(i, new Spelling(value, rows));
        }
        return;
      }
    }
    spellings.add(new Spelling(value, change));
  }
}
