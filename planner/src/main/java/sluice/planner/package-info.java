/** Turns SQL text into statements and plans. */
@NullMarked
package sluice.planner;

import org.jspecify.annotations.NullMarked;
