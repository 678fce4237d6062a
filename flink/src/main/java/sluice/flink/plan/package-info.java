/** Cuts a query's plan into fragments, and finds the key by which rows reach each. */
@NullMarked
package sluice.flink.plan;

import org.jspecify.annotations.NullMarked;
