/** Functions on text and bytes. Positions count characters from 1, as in SQL. */
@NullMarked
package sluice.values.function.text;

import org.jspecify.annotations.NullMarked;
