/**
 * Compiles a condition and its projections into one Java loop, with Janino.
 *
 * <p>Constants are passed to the generated class and are never part of its source, so expressions
 * of one shape share a class and its machine code. Whatever does not depend on the row is computed
 * for the first row of a batch that reaches it. The public classes other than {@link
 * sluice.values.compile.Programs} are public only for the generated code.
 */
@NullMarked
package sluice.values.compile;

import org.jspecify.annotations.NullMarked;
