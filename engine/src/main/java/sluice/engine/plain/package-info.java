/**
 * The executor of plain queries. It runs a plan once, on a snapshot, as operators that pull
 * batches.
 *
 * <p>A plan is prepared into <em>steps</em>, which compile their expressions once and may be opened
 * many times, as those of a correlated subquery are. Opening takes no resource: work starts with
 * the first batch. Whatever holds rows counts them against the query's one memory budget. The first
 * row that fails ends the query, once the rows before it have been passed on.
 */
@NullMarked
package sluice.engine.plain;

import org.jspecify.annotations.NullMarked;
