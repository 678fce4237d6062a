package sluice.connectors.decode;

import java.util.List;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;
import sluice.values.expression.Failure;

/** Where a {@link Decoder} puts what it reads. */
public interface Destination extends RecordShape {
  /** The name of the relation, for errors. */
  String name();

  /** Stores the rows that it can, and returns the others. */
  List<Failure> store(Batch rows);

  /** Takes a malformed record, without its line end. Records come in the order of their lines. */
  void divert(long line, byte[] raw, SqlException error);
}
