package sluice.values.type;

/**
 * A SQL type without its modifiers. Names are stored in catalogs and plans, so they never change.
 */
public enum Kind {
  BOOLEAN("boolean", "bool", 16, 1000, 1),
  SMALLINT("smallint", "int2", 21, 1005, 2),
  INTEGER("integer", "int4", 23, 1007, 4),
  BIGINT("bigint", "int8", 20, 1016, 8),
  REAL("real", "float4", 700, 1021, 4),
  DOUBLE("double precision", "float8", 701, 1022, 8),
  NUMERIC("numeric", "numeric", 1700, 1231, -1),
  TEXT("text", "text", 25, 1009, -1),
  VARCHAR("character varying", "varchar", 1043, 1015, -1),
  CHAR("character", "bpchar", 1042, 1014, -1),
  BYTEA("bytea", "bytea", 17, 1001, -1),
  UUID("uuid", "uuid", 2950, 2951, 16),
  DATE("date", "date", 1082, 1182, 4),
  TIME("time without time zone", "time", 1083, 1183, 8),
  TIMESTAMP("timestamp without time zone", "timestamp", 1114, 1115, 8),
  TIMESTAMPTZ("timestamp with time zone", "timestamptz", 1184, 1185, 8),
  INTERVAL("interval", "interval", 1186, 1187, 16),
  JSON("json", "json", 114, 199, -1),
  JSONB("jsonb", "jsonb", 3802, 3807, -1),
  NAME("name", "name", 19, 1003, 64),
  /** Postgres's one-byte {@code "char"}, which its catalogs use. */
  INTERNAL_CHAR("\"char\"", "char", 18, 1002, 1),
  OID("oid", "oid", 26, 1028, 4),
  REGCLASS("regclass", "regclass", 2205, 2210, 4),
  REGTYPE("regtype", "regtype", 2206, 2211, 4),
  REGPROC("regproc", "regproc", 24, 1008, 4),
  REGNAMESPACE("regnamespace", "regnamespace", 4089, 4090, 4),
  /** A quoted literal, NULL or parameter whose type its context has yet to settle. */
  UNKNOWN("unknown", "unknown", 705, 0, -2),
  /** Takes its names and OID from its element. */
  ARRAY("anyarray", "anyarray", 2277, 0, -1);

  private final String sqlName;
  private final String catalogName;
  private final int oid;
  private final int arrayOid;
  private final int length;

  Kind(String sqlName, String catalogName, int oid, int arrayOid, int length) {
    this.sqlName = sqlName;
    this.catalogName = catalogName;
    this.oid = oid;
    this.arrayOid = arrayOid;
    this.length = length;
  }

  /** The name in messages. */
  public String sqlName() {
    return sqlName;
  }

  /** The name in {@code pg_type}. */
  public String catalogName() {
    return catalogName;
  }

  public int oid() {
    return oid;
  }

  public int arrayOid() {
    return arrayOid;
  }

  /** {@code pg_type.typlen}. */
  public int length() {
    return length;
  }
}
