/**
 * Runs the sources and sinks of any connector, each on a thread of its own.
 *
 * <p>Only what is stored counts: after any failure a task drops its clients, shows why, and starts
 * again from its stored progress. A message or row that is itself at fault is diverted, and stops
 * nothing.
 */
@NullMarked
package sluice.database.connect;

import org.jspecify.annotations.NullMarked;
