/**
 * What every operator of a continuous query works with: chunks of rows, the watermark's timeline,
 * side outputs and the ledger.
 *
 * <p>A query is fed one batch of one input at a time. Each row of that batch is an <em>event</em>,
 * numbered from 1; event 0 is a move of the watermark before any row. Whatever an event causes
 * carries its number as its <em>position</em>, and outputs are ordered by position. So nothing
 * depends on where batches end.
 *
 * <p>A row leaves an operator in four ways only: to the next operator, into state, to a side
 * output, or as filtered. The ledger counts each, and the query checks that they add up after every
 * batch.
 */
@NullMarked
package sluice.engine.continuous.runtime;

import org.jspecify.annotations.NullMarked;
