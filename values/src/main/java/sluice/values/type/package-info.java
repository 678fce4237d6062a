/** SQL types, and the arithmetic of numerics, intervals and timestamps. */
@NullMarked
package sluice.values.type;

import org.jspecify.annotations.NullMarked;
