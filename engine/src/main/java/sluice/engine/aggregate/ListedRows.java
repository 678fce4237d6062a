package sluice.engine.aggregate;

import java.util.Arrays;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;

/** Holds a group's rows end to end in arrival order, and folds them when asked for the result. */
final class ListedRows extends HoldingAccumulator<ByteWriter> {
  private final HeldRows held;
  private final Fold fold;
  private final ByteWriter removed = new ByteWriter();

  ListedRows(int gate, HeldRows held, Fold fold) {
    super(gate);
    this.held = held;
    this.fold = fold;
  }

  @Override
  ByteWriter newState() {
    return new ByteWriter(0);
  }

  @Override
  boolean isEmpty(ByteWriter rows) {
    return rows.size() == 0;
  }

  @Override
  long bytesOf(ByteWriter rows) {
    return 48L + rows.array().length;
  }

  @Override
  long weigh(ByteWriter rows) {
    return rows.size();
  }

  @Override
  void copyState(ByteWriter rows, LargeGroup into) {
    Batch all = held.read(new ByteReader(rows.array(), 0, rows.size()));
    for (int row = 0; row < all.size(); row++) {
      into.change(all, row, 1);
    }
  }

  @Override
  void changeState(ByteWriter rows, Batch inputs, int row, int sign) {
    if (sign > 0) {
      held.write(inputs, row, rows);
      return;
    }
    held.write(inputs, row, removed.clear());
    byte[] data = rows.array();
    ByteReader in = new ByteReader(data, 0, rows.size());
    while (in.remaining() > 0) {
      int start = in.position();
      held.skip(in);
      if (Arrays.equals(data, start, in.position(), removed.array(), 0, removed.size())) {
        System.arraycopy(data, in.position(), data, start, in.remaining());
        rows.truncate(start + in.remaining());
        return;
      }
    }
  }

  @Override
  void mergeState(ByteWriter rows, ByteWriter added) {
    rows.write(added.array(), 0, added.size());
  }

  @Override
  void stateResult(ByteWriter rows, ColumnBuilder into) {
    if (isEmpty(rows)) {
      into.appendNull();
    } else {
      fold.apply(
          held.values(held.sorted(held.read(new ByteReader(rows.array(), 0, rows.size())))), into);
    }
  }

  @Override
  void writeState(ByteWriter rows, ByteWriter out) {
    out.writeVarLong(rows.size()).write(rows.array(), 0, rows.size());
  }

  @Override
  void readState(ByteWriter rows, ByteReader in) {
    rows.write(in.readSized());
  }
}
