/**
 * Functions on {@code json} and {@code jsonb}. Both are text, and a part of canonical text is
 * canonical, so most functions serve both.
 */
@NullMarked
package sluice.values.function.json;

import org.jspecify.annotations.NullMarked;
