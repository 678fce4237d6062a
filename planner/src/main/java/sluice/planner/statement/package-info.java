/** What a statement asks for, with its names resolved and its expressions typed. */
@NullMarked
package sluice.planner.statement;

import org.jspecify.annotations.NullMarked;
