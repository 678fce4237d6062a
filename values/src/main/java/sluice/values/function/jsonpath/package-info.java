/**
 * The SQL/JSON path language. A path is given as text, and parsed once for each place that uses it.
 */
@NullMarked
package sluice.values.function.jsonpath;

import org.jspecify.annotations.NullMarked;
