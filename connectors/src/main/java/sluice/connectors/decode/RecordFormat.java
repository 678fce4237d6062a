package sluice.connectors.decode;

import org.jspecify.annotations.Nullable;
import sluice.values.column.BatchBuilder;

/**
 * Finds and reads the records of one format. At least {@link Words#SPARE} readable bytes follow the
 * input.
 */
interface RecordFormat {
  /**
   * Finds the end of the record at {@code record.start}. Throws only if no later record can be
   * found either.
   *
   * @param last whether the input ends at {@code limit}
   * @return false if that takes more input
   */
  boolean scan(byte[] data, int limit, boolean last, Extent record);

  /**
   * Appends the values of the record just scanned. Throws if it is malformed, perhaps after
   * appending some.
   *
   * @return false if it holds no row, as a header does
   */
  boolean read(byte[] data, Extent record, BatchBuilder rows);

  /** Whether a failure of the last record is one of the whole input, which cannot be diverted. */
  default boolean failureIsFatal() {
    return false;
  }

  /**
   * A reader of the records that follow for another thread, or null if they must be read here. Its
   * {@link #scan} never throws.
   */
  default @Nullable RecordFormat fork() {
    return null;
  }

  /** Throws if the input must not end here. */
  default void finish() {}
}
