/** A hash table that numbers the distinct keys of column batches. */
@NullMarked
package sluice.values.hash;

import org.jspecify.annotations.NullMarked;
