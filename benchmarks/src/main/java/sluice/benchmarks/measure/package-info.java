/** The measures other than Nexmark and the inner loops. */
@NullMarked
package sluice.benchmarks.measure;

import org.jspecify.annotations.NullMarked;
