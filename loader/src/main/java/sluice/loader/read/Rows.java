package sluice.loader.read;

import java.io.IOException;
import java.util.List;

/** The records of a file, in order. */
public interface Rows extends AutoCloseable {
  /** Reads the next record into the row, and returns false at the end. */
  boolean next(Row row) throws IOException;

  /**
   * The names of the fields, with an empty one for a field that has none. In JSON the list grows as
   * keys are met.
   */
  List<String> fields();

  /** Says what was passed over or tidied so far. */
  List<String> findings();

  @Override
  void close() throws IOException;
}
