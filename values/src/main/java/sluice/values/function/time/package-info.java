/**
 * Functions and operators on dates, times, timestamps and intervals.
 *
 * <p>A function on {@code timestamptz} turns the instant into local time, does what it does for
 * {@code timestamp}, and turns the result back.
 */
@NullMarked
package sluice.values.function.time;

import org.jspecify.annotations.NullMarked;
