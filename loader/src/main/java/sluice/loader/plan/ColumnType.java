package sluice.loader.plan;

import java.util.Locale;

/** The types of column, as far as they differ in how a file spells their values. */
public enum ColumnType {
  TEXT,
  BOOLEAN,
  BIGINT,
  NUMERIC,
  FLOAT,
  DATE,
  TIMESTAMP,
  TIMESTAMPTZ,
  JSONB,
  OTHER;

  /** The kind of the type that has this name in {@code pg_type}. */
  public static ColumnType of(String name) {
    return switch (name) {
      case "text", "varchar", "bpchar", "name", "bytea" -> TEXT;
      case "bool" -> BOOLEAN;
      case "int2", "int4", "int8" -> BIGINT;
      case "numeric" -> NUMERIC;
      case "float4", "float8" -> FLOAT;
      case "date" -> DATE;
      case "timestamp" -> TIMESTAMP;
      case "timestamptz" -> TIMESTAMPTZ;
      case "json", "jsonb" -> JSONB;
      default -> OTHER;
    };
  }

  public String sql() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isNumber() {
    return this == BIGINT || this == NUMERIC || this == FLOAT;
  }

  boolean isTime() {
    return this == DATE || this == TIMESTAMP || this == TIMESTAMPTZ;
  }

  /** The type that holds the values of both. */
  ColumnType widen(ColumnType other) {
    if (this == other || (isNumber() && other.isNumber()) || (isTime() && other.isTime())) {
      return compareTo(other) > 0 ? this : other;
    }
    return TEXT;
  }
}
