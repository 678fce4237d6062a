/** The definitions of relations, as plain data that the catalog stores. */
@NullMarked
package sluice.engine.catalog;

import org.jspecify.annotations.NullMarked;
