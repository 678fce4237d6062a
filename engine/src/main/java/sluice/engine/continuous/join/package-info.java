/**
 * Joins of two inputs that keep changing. A batch comes from one side, while the other stands
 * still.
 */
@NullMarked
package sluice.engine.continuous.join;

import org.jspecify.annotations.NullMarked;
