/** The database behind the wire: the catalog, transactions, and the queries that run. */
@NullMarked
package sluice.database;

import org.jspecify.annotations.NullMarked;
