package sluice.storage;

/**
 * The client's commit that caused some rows.
 *
 * @param time in microseconds since 1970
 */
public record Stamp(long commit, long time) {}
