package sluice.database.read;

import java.util.List;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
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

  /** Some columns of the rows that the reader may see. */
  Batch read(long table, List<Integer> columns, Sources sources);

  /**
   * What a statement has to make those rows from.
   *
   * @param snapshot its latest one
   * @param snapshotOfQuery the one that holds a query's progress as of the outputs that are read
   * @param letters counts the dead letters that the reader may see
   */
  record Sources(
      Rights rights,
      Environment environment,
      Reader snapshot,
      LongFunction<Reader> snapshotOfQuery,
      LongSupplier letters) {}
}
