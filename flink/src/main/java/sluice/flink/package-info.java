/**
 * A continuous query as a Flink job. The job hosts the engine's own operators, and holds no SQL of
 * its own. Any failure fails the job, which Flink restarts from its last checkpoint.
 */
@NullMarked
package sluice.flink;

import org.jspecify.annotations.NullMarked;
