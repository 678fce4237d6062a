/** Functions on arrays, and series of rows. */
@NullMarked
package sluice.values.function.collection;

import org.jspecify.annotations.NullMarked;
