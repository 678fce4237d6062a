/**
 * Event-time windows: where they lie, and the operators that assign rows to them and aggregate
 * them.
 */
@NullMarked
package sluice.engine.window;

import org.jspecify.annotations.NullMarked;
