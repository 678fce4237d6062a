package sluice.engine.format;

import sluice.engine.codec.ByteWriter;
import sluice.engine.column.Column;

/** Writes one value of a type as bytes. */
@FunctionalInterface
public interface ValueWriter {
  /** Writes a row that is not NULL. */
  void write(Column column, int row, ByteWriter out);
}
