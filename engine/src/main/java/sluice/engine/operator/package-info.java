/**
 * The operators that need no event time, and the pipeline that builds all operators from a plan.
 */
@NullMarked
package sluice.engine.operator;

import org.jspecify.annotations.NullMarked;
