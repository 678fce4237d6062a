package sluice.connectors.encode;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;
import sluice.connectors.BinaryLayout;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.format.ValueWriter;

/**
 * Writes a row as a field count and then each value behind its length: the form of both a binary
 * {@code COPY} row and a result row.
 */
public final class TupleWriter {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  private final ValueWriter[] writers;

  public TupleWriter(List<ValueWriter> writers) {
    this.writers = writers.toArray(ValueWriter[]::new);
  }

  public void write(Batch batch, int row, ByteWriter out) {
    out.writeByte(writers.length >> 8).writeByte(writers.length);
    for (int index = 0; index < writers.length; index++) {
      Column column = batch.column(index);
      if (column.isNull(row)) {
        out.writeInt(BinaryLayout.NULL);
      } else {
        int length = out.extend(Integer.BYTES);
        writers[index].write(column, row, out);
        INT.set(out.array(), length, out.size() - length - Integer.BYTES);
      }
    }
  }
}
