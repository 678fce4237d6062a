/**
 * SQL types, and the forms that their values take: in a column, as Java objects, as text and as
 * Postgres's binary.
 */
@NullMarked
package sluice.engine.type;

import org.jspecify.annotations.NullMarked;
