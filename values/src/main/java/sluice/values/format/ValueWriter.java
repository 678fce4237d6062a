package sluice.values.format;

import sluice.values.bytes.ByteWriter;
import sluice.values.column.Column;

/** Writes one value of a type as bytes. */
@FunctionalInterface
public interface ValueWriter {
  /** Writes a row that is not NULL. */
  void write(Column column, int row, ByteWriter out);
}
