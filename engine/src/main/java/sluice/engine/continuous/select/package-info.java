/** A select list with its {@code WHERE}, and the netting out of a result that is written once. */
@NullMarked
package sluice.engine.continuous.select;

import org.jspecify.annotations.NullMarked;
