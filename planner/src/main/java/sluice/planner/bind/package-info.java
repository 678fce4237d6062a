/**
 * Resolves the names in a syntax tree and types its expressions by Postgres's rules, which gives
 * plans and statements.
 *
 * <p>Every mistake is a {@link sluice.values.error.SqlException} that points at the text to blame.
 */
@NullMarked
package sluice.planner.bind;

import org.jspecify.annotations.NullMarked;
