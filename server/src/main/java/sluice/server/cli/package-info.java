/**
 * The {@code sluice} command. A failure that the user can mend is one line on standard error, and
 * exit status 1.
 */
@NullMarked
package sluice.server.cli;

import org.jspecify.annotations.NullMarked;
