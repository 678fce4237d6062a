/**
 * The catalog: schemas, relations and the definitions of continuous queries, and how they depend on
 * each other.
 */
@NullMarked
package sluice.database.catalog;

import org.jspecify.annotations.NullMarked;
