/** Puts rows into event-time order, for the operators that need it. */
@NullMarked
package sluice.engine.continuous.orderby;

import org.jspecify.annotations.NullMarked;
