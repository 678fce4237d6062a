/**
 * Set-returning functions such as {@code unnest}, which repeat a row. Plain and continuous queries
 * share them.
 */
@NullMarked
package sluice.engine.expand;

import org.jspecify.annotations.NullMarked;
