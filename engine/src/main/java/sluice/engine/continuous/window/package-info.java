/**
 * {@code TUMBLE}, {@code HOP}, {@code CUMULATE} and {@code SESSION}: the operators that assign rows
 * to event-time windows and aggregate them.
 */
@NullMarked
package sluice.engine.continuous.window;

import org.jspecify.annotations.NullMarked;
