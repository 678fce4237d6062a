/**
 * The statements that change rows: {@code INSERT}, {@code UPDATE}, {@code DELETE} and {@code COPY}.
 * They write into the session's transaction.
 */
@NullMarked
package sluice.database.write;

import org.jspecify.annotations.NullMarked;
