/**
 * What Java functions compile against. The names and the shapes of the methods are Flink's, so a
 * function moves by a change of imports. Times are milliseconds since 1970.
 */
@NullMarked
package sluice.api;

import org.jspecify.annotations.NullMarked;
