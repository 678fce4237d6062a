/** Top-N: the best rows of each partition. */
@NullMarked
package sluice.engine.continuous.topn;

import org.jspecify.annotations.NullMarked;
