/** The operators that call users' process functions. */
@NullMarked
package sluice.engine.continuous.process;

import org.jspecify.annotations.NullMarked;
