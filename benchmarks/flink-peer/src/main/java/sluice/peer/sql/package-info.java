/** Runs a query on Flink SQL, between a source and a sink that cost it as little as possible. */
@NullMarked
package sluice.peer.sql;

import org.jspecify.annotations.NullMarked;
