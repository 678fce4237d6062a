package sluice.database.transaction;

import org.jspecify.annotations.Nullable;

/**
 * A key that a transaction has locked.
 *
 * @param stored the row that had the key then, as that transaction sees it; null if there was none
 */
public record LockedRow(byte[] key, byte @Nullable [] stored) {}
