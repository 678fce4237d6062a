package sluice.loader.send;

import org.jspecify.annotations.Nullable;

/**
 * Where a load puts its rows.
 *
 * @param malformed the side table for bad records, if the user named one
 */
public record LoadTarget(RelationName into, @Nullable RelationName malformed) {}
