/** The order of every type, from which the comparison operators follow. */
@NullMarked
package sluice.values.function.compare;

import org.jspecify.annotations.NullMarked;
