/** The side-output jobs, on the DataStream API, because Flink SQL has no side outputs. */
@NullMarked
package sluice.peer.orders;

import org.jspecify.annotations.NullMarked;
