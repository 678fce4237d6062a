/**
 * Plans a query to run continuously: it picks a streaming operator for each relational one, works
 * out which columns are event time and when rows are late, and binds the side clauses and their
 * tables.
 */
@NullMarked
package sluice.planner.continuous;

import org.jspecify.annotations.NullMarked;
