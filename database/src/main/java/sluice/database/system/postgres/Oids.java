package sluice.database.system.postgres;

import sluice.values.catalog.Relation;

/**
 * The OIDs of what the catalog does not number itself. Those of a relation's parts follow from the
 * relation's, so they last as long as it does, and lie far above every relation's.
 */
final class Oids {
  static final long DATABASE = 5;
  static final long PG_PROC = 1255;
  static final long BTREE = 403;
  static final long TABLESPACE = 1663;
  static final long INTERNAL_LANGUAGE = 12;
  static final long DEFAULT_COLLATION = 100;
  static final long ARRAY_IN = 750;
  static final long FIRST_FUNCTION = 7000;

  private static final long QUARTER = 1L << 30;
  private static final int PARTS_A_RELATION = 2048;

  private Oids() {}

  static long index(Relation table) {
    return QUARTER + 2 * table.id();
  }

  static long primaryKey(Relation table) {
    return index(table) + 1;
  }

  static long check(Relation relation, int check) {
    return 2 * QUARTER + part(relation, check);
  }

  static long columnDefault(Relation relation, int column) {
    return 3 * QUARTER + part(relation, column);
  }

  /** Repeats only between relations whose OIDs are half a million apart. */
  private static long part(Relation relation, int number) {
    return (relation.id() * PARTS_A_RELATION + number) % QUARTER;
  }
}
