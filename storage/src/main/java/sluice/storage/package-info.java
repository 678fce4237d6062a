/**
 * Logs, table rows, operator state and catalog records in one RocksDB, so that any mix of them
 * commits at once.
 *
 * <p>Commits reach the write-ahead log in order, and only a client's commit waits for a sync. A
 * query's step is never synced by itself: if a crash takes it, the query reads the same rows again
 * and writes the same step.
 */
@NullMarked
package sluice.storage;

import org.jspecify.annotations.NullMarked;
