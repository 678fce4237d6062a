/** {@code to_char} and its inverses, which write and read values by a template. */
@NullMarked
package sluice.values.function.template;

import org.jspecify.annotations.NullMarked;
