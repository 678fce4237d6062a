/**
 * SQL's values, and all that needs no operator: types, columns, their stored and printed forms,
 * functions and compiled expressions.
 */
@NullMarked
package sluice.values;

import org.jspecify.annotations.NullMarked;
