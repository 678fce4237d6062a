/** The command that runs the measures and reports on them. */
@NullMarked
package sluice.benchmarks;

import org.jspecify.annotations.NullMarked;
