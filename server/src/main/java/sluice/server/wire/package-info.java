/**
 * Postgres's wire protocol, version 3.0.
 *
 * <p>An event loop cuts bytes into messages and never blocks. Each connection has a worker thread,
 * which takes the messages from an inbox, runs them, and waits whenever the client is behind. An
 * error in a statement leaves the connection usable; only one in the protocol itself ends it.
 */
@NullMarked
package sluice.server.wire;

import org.jspecify.annotations.NullMarked;
