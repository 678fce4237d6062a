/**
 * Typed expressions as plain data, and the programs that evaluate them on batches.
 *
 * <p>One evaluator serves continuous queries, plain {@code SELECT} and constants. A row that fails
 * is reported and the loop goes on; the caller decides whether that fails a row or a statement.
 */
@NullMarked
package sluice.engine.expression;

import org.jspecify.annotations.NullMarked;
