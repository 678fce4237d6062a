/**
 * {@code GROUP BY} with a result that updates, and the groups that every aggregate keeps in state.
 */
@NullMarked
package sluice.engine.continuous.groupby;

import org.jspecify.annotations.NullMarked;
