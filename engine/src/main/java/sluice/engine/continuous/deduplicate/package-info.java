/** De-duplication: the first rows of each key. */
@NullMarked
package sluice.engine.continuous.deduplicate;

import org.jspecify.annotations.NullMarked;
