/**
 * Transactions, at {@code READ COMMITTED}. A transaction collects its writes apart from the store,
 * and publishes them as one commit.
 */
@NullMarked
package sluice.database.transaction;

import org.jspecify.annotations.NullMarked;
