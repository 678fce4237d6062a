package sluice.database.read;

import java.util.List;
import java.util.function.LongFunction;
import sluice.database.access.Rights;
import sluice.storage.Reader;
import sluice.values.column.Batch;
import sluice.values.expression.Environment;

/** The system tables, as a statement reads them. */
public interface SystemScans {
  /** Whether a table's rows are only right once the queries have caught up. */
  boolean needsQueriesCaughtUp(long table);

  /** Whether a table reports on the queries, and so must answer even while they are behind. */
  boolean reportsStatus(long table);

  /**
   * Some columns of the rows that a user may see in a snapshot. A query's progress is read from the
   * snapshot that holds its outputs.
   */
  Batch read(
      long table,
      List<Integer> columns,
      Rights rights,
      Environment environment,
      Reader snapshot,
      LongFunction<Reader> snapshotOfQuery);
}
