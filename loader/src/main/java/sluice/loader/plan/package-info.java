/**
 * Decides which column each field fills and how its values are read, from evidence gathered over
 * whole files. Where the evidence leaves two readings, it throws and names the flag that chooses.
 */
@NullMarked
package sluice.loader.plan;

import org.jspecify.annotations.NullMarked;
