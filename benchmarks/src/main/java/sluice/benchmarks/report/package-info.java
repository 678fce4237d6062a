/** The recorded figures, and the tables and the chart that are made from them. */
@NullMarked
package sluice.benchmarks.report;

import org.jspecify.annotations.NullMarked;
