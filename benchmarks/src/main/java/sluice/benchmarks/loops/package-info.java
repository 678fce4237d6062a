/** JMH benchmarks of the inner loops. */
@NullMarked
package sluice.benchmarks.loops;

import org.jspecify.annotations.NullMarked;
