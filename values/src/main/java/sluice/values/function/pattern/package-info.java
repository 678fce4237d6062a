/** Pattern matching: {@code LIKE}, {@code SIMILAR TO} and regular expressions. */
@NullMarked
package sluice.values.function.pattern;

import org.jspecify.annotations.NullMarked;
