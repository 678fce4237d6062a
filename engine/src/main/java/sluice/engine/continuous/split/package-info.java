/**
 * Runs one operator on several cores, by splitting its keys among <em>lanes</em>.
 *
 * <p>A lane is a copy of the operator, with state of its own. Only an operator that gets at most
 * one row for each event is split. So all that an event causes comes from one lane, and merging the
 * lanes by position gives the very rows, in the very order, that one operator would. The exception
 * is a window that fires, whose groups have no order.
 */
@NullMarked
package sluice.engine.continuous.split;

import org.jspecify.annotations.NullMarked;
