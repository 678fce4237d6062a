package sluice.database.transaction;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import sluice.database.catalog.CatalogStore;
import sluice.database.run.Scheduler;
import sluice.database.run.TableLatches;
import sluice.storage.Store;

/**
 * What all transactions share. {@code tableBytes} is the memory that their writes to tables hold.
 * The clock gives microseconds since 1970.
 */
public record Transactions(
    Store store,
    CatalogStore catalogs,
    Scheduler scheduler,
    TableLatches latches,
    RowLocks locks,
    AtomicLong tableBytes,
    CommitTimes commitTimes,
    LongSupplier clock,
    int batchRows) {
  public Transaction begin() {
    return new Transaction(this);
  }
}
