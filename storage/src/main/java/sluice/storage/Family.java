package sluice.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;

/** The column families, and the layout of their keys. An id is eight bytes, big-endian. */
enum Family {
  /** A byte for the {@link RecordKind}, then an id. */
  RECORDS("default"),
  /** The log's id and the entry's number, to a {@link LogEntry}. */
  ENTRIES("entries"),
  /**
   * The log's id and the payload's id, to a batch too large to lie in its entry, of a commit too
   * small for a file of its own. Kept in blob files, out of compaction.
   */
  PAYLOADS("payloads"),
  /** The table's id and the row's key, to the row. */
  ROWS("rows"),
  /** The query's id, two bytes for the operator, and the operator's own key. */
  STATE("state");

  /** Those whose keys start with the id of a log or a query. */
  static final List<Family> OF_IDS = List.of(ENTRIES, PAYLOADS, ROWS, STATE);

  private final String storedName;

  Family(String storedName) {
    this.storedName = storedName;
  }

  static Family named(byte[] storedName) {
    return Stream.of(values())
        .filter(family -> Arrays.equals(family.storedName(), storedName))
        .findAny()
        .orElseThrow();
  }

  byte[] storedName() {
    return storedName.getBytes(UTF_8);
  }

  static byte[] key(long id) {
    return new ByteWriter(Long.BYTES).writeLong(id).array();
  }

  static byte[] key(long id, long number) {
    return new ByteWriter(2 * Long.BYTES).writeLong(id).writeLong(number).array();
  }

  static byte[] key(long id, byte[] rest) {
    return Keys.join(key(id), rest);
  }
}
