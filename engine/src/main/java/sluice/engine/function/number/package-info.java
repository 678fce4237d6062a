/** Arithmetic and mathematical functions on integers, floats and numerics. */
@NullMarked
package sluice.engine.function.number;

import org.jspecify.annotations.NullMarked;
