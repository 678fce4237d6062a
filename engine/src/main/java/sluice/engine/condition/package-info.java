/** What both executors and the planner read from a condition: its join keys, and its effects. */
@NullMarked
package sluice.engine.condition;

import org.jspecify.annotations.NullMarked;
