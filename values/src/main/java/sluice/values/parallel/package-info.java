/** Spreads one thread's work over the idle cores, without changing the order of its results. */
@NullMarked
package sluice.values.parallel;

import org.jspecify.annotations.NullMarked;
