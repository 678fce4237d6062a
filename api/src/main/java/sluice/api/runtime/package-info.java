/**
 * Runs a process function over a map of bytes, for the server and the test harness alike. A call's
 * changes to state and timers are held back, and take effect only if it returns.
 *
 * <p>This package is internal: any release may change it.
 */
@NullMarked
package sluice.api.runtime;

import org.jspecify.annotations.NullMarked;
