/**
 * Bytes to column batches.
 *
 * <p>A <i>record</i> is the bytes of one row. A record that cannot be read, or whose row cannot be
 * stored, is <i>malformed</i>: it either fails the whole input or is diverted, and in both cases
 * the records around it are read as if it were not there.
 */
@NullMarked
package sluice.connectors.decode;

import org.jspecify.annotations.NullMarked;
