/** Functions on arrays, and series of rows. */
@NullMarked
package sluice.engine.function.collection;

import org.jspecify.annotations.NullMarked;
