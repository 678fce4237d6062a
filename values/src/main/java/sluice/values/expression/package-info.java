/**
 * The programs that evaluate expressions on batches, and what they may ask of their surroundings.
 *
 * <p>One evaluator serves continuous queries, plain {@code SELECT} and constants. A row that fails
 * is reported and the loop goes on; the caller decides whether that fails a row or a statement.
 */
@NullMarked
package sluice.values.expression;

import org.jspecify.annotations.NullMarked;
