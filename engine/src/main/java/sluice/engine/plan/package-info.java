/**
 * Relational plans as plain data. A plain {@code SELECT} runs one on a snapshot, and a continuous
 * query is planned from one.
 */
@NullMarked
package sluice.engine.plan;

import org.jspecify.annotations.NullMarked;
