package sluice.sqltests.property;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;

/** What one client writes while faults strike, and what it may then expect to find. */
interface Workload {
  /** Makes one more write. After a failure, {@link #check} comes before the next. */
  void write(Connection sluice) throws SQLException, IOException;

  /**
   * Fails if an acknowledged write is missing.
   *
   * @param refused whether the last write was refused, and so must have left nothing; otherwise it
   *     may have left all of itself
   */
  void check(Connection sluice, boolean refused) throws SQLException;
}
