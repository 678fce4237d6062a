/**
 * Column batches: the form in which rows travel from the socket to the disk.
 *
 * <p>There are two layouts, a {@code long} a row and bytes a row, and every SQL type uses one of
 * them. So code that moves, hashes or stores rows knows nothing of types. Columns and batches are
 * immutable; the arrays that they expose are for reading in tight loops.
 */
@NullMarked
package sluice.values.column;

import org.jspecify.annotations.NullMarked;
