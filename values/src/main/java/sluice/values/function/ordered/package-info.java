/**
 * The last step of the aggregates that take {@code WITHIN GROUP}. The planner collects a group's
 * values into a sorted array without NULLs, and these functions pick from it.
 */
@NullMarked
package sluice.values.function.ordered;

import org.jspecify.annotations.NullMarked;
