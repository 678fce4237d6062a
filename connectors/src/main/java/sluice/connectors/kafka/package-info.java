/**
 * Reads and writes Kafka topics. Nothing here keeps a position: the caller stores it with its rows.
 *
 * <p>Options that cannot work are refused with a {@code SqlException}. So is trouble with the
 * brokers, after which the caller closes the reader or writer and opens another.
 */
@NullMarked
package sluice.connectors.kafka;

import org.jspecify.annotations.NullMarked;
