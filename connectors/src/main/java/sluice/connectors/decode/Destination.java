package sluice.connectors.decode;

import java.util.List;
import sluice.engine.column.Batch;
import sluice.engine.column.ColumnBuilder;
import sluice.engine.error.SqlException;
import sluice.engine.expression.Failure;
import sluice.engine.type.Field;

/** Where a {@link Decoder} puts what it reads. */
public interface Destination {
  /** The name of the relation, for errors. */
  String name();

  /** The columns that a record holds. */
  List<Field> fields();

  /**
   * Appends the value of a column that a record leaves out. Several threads may call it at once.
   */
  void appendDefault(int column, ColumnBuilder into);

  /** Stores the rows that it can, and returns the others. */
  List<Failure> store(Batch rows);

  /** Whether malformed records go to {@link #divert}. If not, the first one fails the input. */
  boolean divertsMalformed();

  /** Takes a malformed record, without its line end. Records come in the order of their lines. */
  void divert(long line, byte[] raw, SqlException error);
}
