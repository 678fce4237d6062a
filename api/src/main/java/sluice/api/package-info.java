/**
 * What Java functions compile against. The names and the shapes of the methods are Flink's, so a
 * function moves by a change of imports. Times are milliseconds since 1970.
 *
 * <p>This package is public: later releases keep its signatures. So is {@code sluice.api.testing}.
 * The other packages below it are internal.
 */
@NullMarked
package sluice.api;

import org.jspecify.annotations.NullMarked;
