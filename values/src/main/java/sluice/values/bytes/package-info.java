/**
 * Bytes without types: readers, writers, ordered keys, and the ordered map that holds an operator's
 * state.
 */
@NullMarked
package sluice.values.bytes;

import org.jspecify.annotations.NullMarked;
