/** The work that the clock asks for, and no statement: idle watermarks, timers and retention. */
@NullMarked
package sluice.database.housekeeping;

import org.jspecify.annotations.NullMarked;
