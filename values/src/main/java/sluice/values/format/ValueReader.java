package sluice.values.format;

import sluice.values.column.ColumnBuilder;

/** Reads one value of a type from bytes. */
@FunctionalInterface
public interface ValueReader {
  /**
   * Appends the value, fitted to the type's modifiers as an assignment does. Bad input throws and
   * appends nothing.
   */
  void read(byte[] source, int from, int to, ColumnBuilder into);
}
