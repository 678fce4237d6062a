/** The ways in which people spell numbers, dates and missing values. Nothing here guesses. */
@NullMarked
package sluice.loader.value;

import org.jspecify.annotations.NullMarked;
