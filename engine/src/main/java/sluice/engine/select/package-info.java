/** Runs a plan once, on a snapshot, as operators that pull batches. */
@NullMarked
package sluice.engine.select;

import org.jspecify.annotations.NullMarked;
