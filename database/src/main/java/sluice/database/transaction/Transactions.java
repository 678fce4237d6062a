package sluice.database.transaction;

import java.util.concurrent.atomic.AtomicLong;
import sluice.database.concurrent.Threads;
import sluice.storage.Store;

/** Begins transactions, which share the row locks and the memory for their writes to tables. */
public final class Transactions {
  private final Store store;
  private final Committer committer;
  private final int batchRows;
  private final RowLocks locks;
  private final AtomicLong tableBytes = new AtomicLong();

  public Transactions(Store store, Committer committer, Threads threads, int batchRows) {
    locks = new RowLocks(threads);
    this.store = store;
    this.committer = committer;
    this.batchRows = batchRows;
  }

  public Transaction begin() {
    return new Transaction(store, committer, locks, tableBytes, batchRows);
  }
}
