/**
 * Flink's side of the benchmarks. Each job prints its milliseconds, by the job's own clock, last.
 */
@NullMarked
package sluice.peer;

import org.jspecify.annotations.NullMarked;
