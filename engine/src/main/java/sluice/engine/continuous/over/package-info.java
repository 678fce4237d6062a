/** Window functions: aggregates with {@code OVER}, and {@code lag}. */
@NullMarked
package sluice.engine.continuous.over;

import org.jspecify.annotations.NullMarked;
