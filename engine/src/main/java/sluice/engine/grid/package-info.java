/** Where event-time windows lie. Plain and continuous queries share it. */
@NullMarked
package sluice.engine.grid;

import org.jspecify.annotations.NullMarked;
