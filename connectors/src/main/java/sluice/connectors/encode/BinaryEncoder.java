package sluice.connectors.encode;

import java.util.List;
import sluice.connectors.BinaryLayout;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.format.BinaryFormat;
import sluice.values.type.Field;

/** Postgres's binary format. */
final class BinaryEncoder implements Encoder {
  private final TupleWriter tuples;

  BinaryEncoder(List<Field> fields) {
    tuples =
        new TupleWriter(fields.stream().map(field -> BinaryFormat.writer(field.type())).toList());
  }

  @Override
  public void writeHeader(ByteWriter out) {
    out.write(BinaryLayout.signature()).writeInt(0).writeInt(0);
  }

  @Override
  public void writeRow(Batch batch, int row, ByteWriter out) {
    tuples.write(batch, row, out);
  }

  @Override
  public void writeTrailer(ByteWriter out) {
    out.writeByte(BinaryLayout.TRAILER >> 8).writeByte(BinaryLayout.TRAILER);
  }
}
