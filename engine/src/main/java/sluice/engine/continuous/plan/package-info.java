/** The plan of a continuous query, as the catalog stores it. */
@NullMarked
package sluice.engine.continuous.plan;

import org.jspecify.annotations.NullMarked;
