/**
 * {@code pg_catalog} and {@code information_schema}: the catalog as Postgres's clients expect to
 * read it.
 *
 * <p>A stream is shown as a table, and a primary key as a constraint with an index. Tables for what
 * Sluice lacks, such as triggers, exist and are empty.
 */
@NullMarked
package sluice.database.system.postgres;

import org.jspecify.annotations.NullMarked;
