package sluice.engine.aggregate;

import java.util.Arrays;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;

/**
 * {@code first_value} and {@code last_value} without retraction. Rows that tie in the call's order,
 * as all do if it has none, are in the order of their arrival.
 */
final class EndValue extends ObjectAccumulator<EndValue.Row> {
  /** The held part of a row, which is empty until there is one, and its sort key. */
  static final class Row {
    private byte[] values = {};
    private byte[] key = {};
  }

  private final HeldRows held;
  private final boolean last;
  private final ByteWriter scratch = new ByteWriter();

  EndValue(int gate, HeldRows held, boolean last) {
    super(gate);
    this.held = held;
    this.last = last;
  }

  @Override
  boolean isRetractable() {
    return false;
  }

  @Override
  Row newState() {
    return new Row();
  }

  @Override
  boolean isEmpty(Row end) {
    return end.values.length == 0;
  }

  @Override
  long bytesOf(Row end) {
    return 64L + end.values.length + end.key.length;
  }

  @Override
  void changeState(Row end, Batch inputs, int row, int sign) {
    byte[] key = end.key;
    if (held.isOrdered()) {
      held.codec().write(held.keys(held.of(inputs)), row, scratch.clear());
      key = scratch.toArray();
    }
    if (displaces(key, end)) {
      held.write(inputs, row, scratch.clear());
      end.values = scratch.toArray();
      end.key = key;
    }
  }

  @Override
  void mergeState(Row end, Row added) {
    if (!isEmpty(added) && displaces(added.key, end)) {
      end.values = added.values;
      end.key = added.key;
    }
  }

  @Override
  void stateResult(Row end, ColumnBuilder into) {
    if (isEmpty(end)) {
      into.appendNull();
    } else {
      into.appendFrom(held.values(held.read(new ByteReader(end.values))).column(0), 0);
    }
  }

  @Override
  void writeState(Row end, ByteWriter out) {
    out.writeSized(end.values).writeSized(end.key);
  }

  @Override
  void readState(Row end, ByteReader in) {
    end.values = in.readSized();
    end.key = in.readSized();
  }

  /** Whether a row that arrives with this key takes the place of the one that is held. */
  private boolean displaces(byte[] key, Row end) {
    return isEmpty(end) || Arrays.compareUnsigned(key, end.key) >= 0 == last;
  }
}
