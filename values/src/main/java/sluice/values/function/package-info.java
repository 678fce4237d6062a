/**
 * How SQL functions are described, and the rules for casts.
 *
 * <p>A function is a static method marked {@link sluice.values.function.SqlFunction}, in a class
 * that {@link sluice.values.resolve.Families} lists. That one description feeds overload
 * resolution, {@code pg_proc} and the manual.
 */
@NullMarked
package sluice.values.function;

import org.jspecify.annotations.NullMarked;
