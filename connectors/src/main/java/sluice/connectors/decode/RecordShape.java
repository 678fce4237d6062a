package sluice.connectors.decode;

import java.util.List;
import sluice.values.column.ColumnBuilder;
import sluice.values.type.Field;

/** What the reader of a format must know about the records that it reads. */
public interface RecordShape {
  /** The columns that a record holds. */
  List<Field> fields();

  /**
   * Appends the value of a column that a record leaves out. Several threads may call it at once.
   */
  void appendDefault(int column, ColumnBuilder into);

  /** Whether reading goes on after a malformed record. If not, the first one fails the input. */
  boolean divertsMalformed();
}
