/**
 * Errors as clients see them: a SQLSTATE, a message, and optionally a position and a hint.
 *
 * <p>A {@link sluice.values.error.SqlException} is an expected outcome. Inside a continuous query
 * it fails one row; elsewhere it fails one statement. Any other exception is a fault in Sluice.
 */
@NullMarked
package sluice.values.error;

import org.jspecify.annotations.NullMarked;
