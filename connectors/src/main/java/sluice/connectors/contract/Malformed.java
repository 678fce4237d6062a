package sluice.connectors.contract;

import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;

/**
 * A record that made no row, or a part of a source that could not be read.
 *
 * @param position for the user, as in {@code 0:17} or {@code 0:17-20}
 */
public record Malformed(String position, byte @Nullable [] raw, SqlException error) {}
