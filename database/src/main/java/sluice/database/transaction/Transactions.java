package sluice.database.transaction;

import java.util.function.LongSupplier;
import sluice.database.catalog.CatalogStore;
import sluice.database.run.Scheduler;
import sluice.database.run.TableLatches;
import sluice.storage.Store;

/** What all transactions share. The clock gives microseconds since 1970. */
public record Transactions(
    Store store,
    CatalogStore catalogs,
    Scheduler scheduler,
    TableLatches latches,
    RowLocks locks,
    LongSupplier clock,
    int batchRows) {
  public Transaction begin() {
    return new Transaction(this);
  }
}
