/**
 * Rewrites the plan of a plain query so that it reads and holds less.
 *
 * <p>Calcite places filters among joins and orders the joins. It sees our expressions and other
 * operators only as opaque calls and leaves, so it cannot simplify one and thereby change an error.
 * Conditions that end up in one place keep their written order.
 */
@NullMarked
package sluice.planner.optimize;

import org.jspecify.annotations.NullMarked;
