/**
 * Finds a function by its name and the types of its arguments. {@link
 * sluice.values.resolve.Families} lists the classes that hold functions.
 */
@NullMarked
package sluice.values.resolve;

import org.jspecify.annotations.NullMarked;
