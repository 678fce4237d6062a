/** Reads a job's inputs from Kafka. */
@NullMarked
package sluice.flink.topic;

import org.jspecify.annotations.NullMarked;
