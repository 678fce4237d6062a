package sluice.values.type;

import org.jspecify.annotations.Nullable;

/**
 * A SQL type.
 *
 * @param precision the digits of a numeric, the length of a varchar or char, or the fractional
 *     digits of a time; {@link #ANY} if not limited
 * @param scale the digits after the point of a numeric that has a precision
 * @param element the element type of an array
 */
public record SqlType(Kind kind, int precision, int scale, @Nullable SqlType element) {
  public static final int ANY = -1;

  /** The widest numeric that is held as a scaled {@code long}. */
  public static final int LONG_DIGITS = 18;

  public static final SqlType BOOLEAN = of(Kind.BOOLEAN);
  public static final SqlType SMALLINT = of(Kind.SMALLINT);
  public static final SqlType INTEGER = of(Kind.INTEGER);
  public static final SqlType BIGINT = of(Kind.BIGINT);
  public static final SqlType REAL = of(Kind.REAL);
  public static final SqlType DOUBLE = of(Kind.DOUBLE);
  public static final SqlType NUMERIC = of(Kind.NUMERIC);
  public static final SqlType TEXT = of(Kind.TEXT);
  public static final SqlType VARCHAR = of(Kind.VARCHAR);
  public static final SqlType BYTEA = of(Kind.BYTEA);
  public static final SqlType UUID = of(Kind.UUID);
  public static final SqlType DATE = of(Kind.DATE);
  public static final SqlType TIME = of(Kind.TIME);
  public static final SqlType TIMESTAMP = of(Kind.TIMESTAMP);
  public static final SqlType TIMESTAMPTZ = of(Kind.TIMESTAMPTZ);
  public static final SqlType INTERVAL = of(Kind.INTERVAL);
  public static final SqlType JSON = of(Kind.JSON);
  public static final SqlType JSONB = of(Kind.JSONB);
  public static final SqlType NAME = of(Kind.NAME);
  public static final SqlType OID = of(Kind.OID);
  public static final SqlType UNKNOWN = of(Kind.UNKNOWN);

  public static SqlType of(Kind kind) {
    return new SqlType(kind, ANY, 0, null);
  }

  public static SqlType of(Kind kind, int precision) {
    return new SqlType(kind, precision, 0, null);
  }

  public static SqlType numeric(int precision, int scale) {
    return new SqlType(Kind.NUMERIC, precision, scale, null);
  }

  public static SqlType arrayOf(SqlType element) {
    return new SqlType(Kind.ARRAY, ANY, 0, element);
  }

  /** Whether a column holds this type as one {@code long} a row; if not, it holds bytes. */
  public boolean isLong() {
    return switch (kind) {
      case BOOLEAN,
          SMALLINT,
          INTEGER,
          BIGINT,
          REAL,
          DOUBLE,
          DATE,
          TIME,
          TIMESTAMP,
          TIMESTAMPTZ,
          OID,
          REGCLASS,
          REGTYPE,
          REGPROC,
          REGNAMESPACE ->
          true;
      case NUMERIC ->
          precision != ANY && precision <= LONG_DIGITS && scale >= 0 && scale <= precision;
      default -> false;
    };
  }

  public boolean isTimestamp() {
    return kind == Kind.TIMESTAMP || kind == Kind.TIMESTAMPTZ;
  }

  /** This type without length, precision or scale. */
  public SqlType unlimited() {
    return element == null ? of(kind) : arrayOf(element.unlimited());
  }

  public int oid() {
    return element == null ? kind.oid() : element.kind.arrayOid();
  }

  /** Postgres's {@code atttypmod}. */
  public int modifier() {
    if (element != null) {
      return element.modifier();
    }
    if (precision == ANY) {
      return -1;
    }
    return switch (kind) {
      case NUMERIC -> (precision << 16 | scale & 0x7ff) + 4;
      case VARCHAR, CHAR -> precision + 4;
      default -> precision;
    };
  }

  /** The type as Postgres's {@code format_type} spells it. */
  @Override
  public String toString() {
    if (element != null) {
      return element + "[]";
    }
    String name = kind.sqlName();
    if (precision == ANY) {
      return name;
    }
    return switch (kind) {
      case NUMERIC -> name + "(" + precision + "," + scale + ")";
      case TIME, TIMESTAMP, TIMESTAMPTZ -> name.replaceFirst(" ", "(" + precision + ") ");
      default -> name + "(" + precision + ")";
    };
  }
}
