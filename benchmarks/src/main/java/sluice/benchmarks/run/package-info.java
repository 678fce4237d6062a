/**
 * What every measure needs: servers, peers, input files, and a digest by which results are
 * compared.
 */
@NullMarked
package sluice.benchmarks.run;

import org.jspecify.annotations.NullMarked;
