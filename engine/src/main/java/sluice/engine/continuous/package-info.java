/**
 * The executor of continuous queries. {@link sluice.engine.continuous.Pipeline} builds a query's
 * operators from its plan, and pushes batches through them. Each operator lies in the package that
 * is named after its SQL.
 */
@NullMarked
package sluice.engine.continuous;

import org.jspecify.annotations.NullMarked;
