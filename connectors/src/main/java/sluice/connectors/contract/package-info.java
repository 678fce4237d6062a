/**
 * What the database asks of a connector. The database runs the threads, retries, and stores each
 * position in one commit with its rows; a connector only speaks to the other side, and stores
 * nothing.
 *
 * <p>Options that cannot work are refused with a {@code SqlException}. After any exception of a
 * reader or a writer, the database closes it, shows the message, and opens another from what is
 * stored. So no message may hold a secret.
 */
@NullMarked
package sluice.connectors.contract;

import org.jspecify.annotations.NullMarked;
