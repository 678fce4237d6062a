/** {@code UNION ALL}. */
@NullMarked
package sluice.engine.continuous.union;

import org.jspecify.annotations.NullMarked;
