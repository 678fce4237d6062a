/** Arithmetic and mathematical functions on integers, floats and numerics. */
@NullMarked
package sluice.values.function.number;

import org.jspecify.annotations.NullMarked;
