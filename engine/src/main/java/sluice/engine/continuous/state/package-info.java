/**
 * What operators know of state: an ordered map of bytes, a cache in front of it, and timers.
 *
 * <p>A query works in <em>steps</em>, and everything that a step writes is committed at once. The
 * cache never decides what is emitted: results are the same at any cache size.
 */
@NullMarked
package sluice.engine.continuous.state;

import org.jspecify.annotations.NullMarked;
