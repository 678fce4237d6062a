package sluice.connectors.contract;

/**
 * How far one ordered part of a source has been read.
 *
 * @param offset the next to read
 * @param rows the records that became rows; the others are {@code malformed}
 */
public record Partition(int number, long offset, long watermark, long rows, long malformed) {}
