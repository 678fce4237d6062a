/**
 * Operators that look at a row's place among others: event-time order, de-duplication, top-N and
 * {@code OVER}.
 */
@NullMarked
package sluice.engine.rank;

import org.jspecify.annotations.NullMarked;
