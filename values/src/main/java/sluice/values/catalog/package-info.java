/** The definitions of relations, as plain data that the catalog stores. */
@NullMarked
package sluice.values.catalog;

import org.jspecify.annotations.NullMarked;
