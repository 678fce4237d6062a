/** How the heap is divided among all that holds rows. */
@NullMarked
package sluice.values.memory;

import org.jspecify.annotations.NullMarked;
