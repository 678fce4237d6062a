/** System tables: relations whose rows are computed when they are read. */
@NullMarked
package sluice.database.system;

import org.jspecify.annotations.NullMarked;
