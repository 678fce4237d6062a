/** Column batches to the records of a {@code COPY TO}. */
@NullMarked
package sluice.connectors.encode;

import org.jspecify.annotations.NullMarked;
