/** Set-returning functions such as {@code unnest}. */
@NullMarked
package sluice.engine.continuous.unnest;

import org.jspecify.annotations.NullMarked;
