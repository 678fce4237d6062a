/** The stored forms of rows, keys, batches and plans. Each is part of the data folder's format. */
@NullMarked
package sluice.engine.codec;

import org.jspecify.annotations.NullMarked;
