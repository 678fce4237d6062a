package sluice.storage;

import sluice.values.bytes.Keys;

/** The kinds of small record that are stored by id. */
public enum RecordKind {
  SCHEMA('N'),
  RELATION('R'),
  MALFORMED_CLAUSE('M'),
  QUERY('Q'),
  FUNCTION('U'),
  USER('u'),
  /** The owner of a relation, a query or a schema, and the rights of others. */
  ACCESS_LIST('a'),
  PROGRESS('P'),
  SINK('K'),
  /** How far a sink has sent its relation. */
  SINK_PROGRESS('k'),
  /** How far a stream has read its source, in its connector's own form. */
  SOURCE_PROGRESS('r'),
  /** Where a stream started in its source, if its options alone do not say. */
  SOURCE_START('s'),
  /** A query's job on Flink. */
  JOB('J'),
  /** How far a job's results are stored. */
  RETURNED('j'),
  /** The next id that the catalog gives out. */
  NEXT_ID('I'),
  LOG_TAIL('T'),
  /** How far behind the rows of a log have arrived, up to some entry. */
  LATENESS('L'),
  /**
   * Keeps one of the {@link PayloadFiles}, and gives its log and the last entry that points to it.
   */
  FILE('B'),
  /**
   * Names the family of a table file that is part of a commit, and that RocksDB has yet to adopt.
   */
  INGESTION('G'),
  /** A log that was dropped, until the files that held only its keys are deleted. */
  DROPPED_LOG('D'),
  /** The same for a query's state. */
  DROPPED_STATE('d'),
  /** The number and time of the last client's commit. */
  LAST_COMMIT('C'),
  /** How many times the store has been opened. */
  OPENINGS('O');

  private final char code;

  RecordKind(char code) {
    this.code = code;
  }

  byte[] prefix() {
    return Keys.in(code).toArray();
  }

  byte[] key(long id) {
    return Keys.in(code).writeLong(id).toArray();
  }
}
