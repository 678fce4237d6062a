/** Runs a fragment in Flink's tasks, and carries batches with their watermarks between them. */
@NullMarked
package sluice.flink.host;

import org.jspecify.annotations.NullMarked;
