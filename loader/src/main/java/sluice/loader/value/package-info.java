/** The ways in which people spell numbers and missing values. Nothing here guesses. */
@NullMarked
package sluice.loader.value;

import org.jspecify.annotations.NullMarked;
