/**
 * Runs a process function over a map of bytes, for the server and the test harness alike; not for
 * users' code. A call's changes to state and timers are held back, and take effect only if it
 * returns.
 */
@NullMarked
package sluice.api.runtime;

import org.jspecify.annotations.NullMarked;
