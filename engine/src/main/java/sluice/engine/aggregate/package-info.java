/**
 * Aggregate functions and the hash table that finds their groups. Plain and continuous queries
 * share them.
 */
@NullMarked
package sluice.engine.aggregate;

import org.jspecify.annotations.NullMarked;
