/** The stored forms of keys and batches. Each is part of the data folder's format. */
@NullMarked
package sluice.values.codec;

import org.jspecify.annotations.NullMarked;
