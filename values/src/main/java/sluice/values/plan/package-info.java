/**
 * Typed expressions and relational plans, as plain data. They share a package because each holds
 * the other: a subquery is a plan inside an expression. A plain {@code SELECT} runs a plan on a
 * snapshot, and a continuous query is planned from one.
 */
@NullMarked
package sluice.values.plan;

import org.jspecify.annotations.NullMarked;
