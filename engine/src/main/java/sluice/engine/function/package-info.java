/**
 * How SQL functions are described and found, and the rules for casts.
 *
 * <p>A function is a static method marked {@link sluice.engine.function.SqlFunction}, in a class
 * that {@link sluice.engine.function.Families} lists. That one description feeds overload
 * resolution, {@code pg_proc} and the manual.
 */
@NullMarked
package sluice.engine.function;

import org.jspecify.annotations.NullMarked;
