package sluice.values.function;

import org.jspecify.annotations.Nullable;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Postgres's families of types, within which values convert to a common type. */
public enum Category {
  BOOLEAN,
  NUMBER,
  STRING,
  DATE_TIME,
  TIME_SPAN,
  ARRAY,
  POLYMORPHIC,
  OTHER;

  public static Category of(@Nullable SqlType type) {
    if (type == null) {
      return POLYMORPHIC;
    }
    if (Types.isNumber(type.kind()) || Types.isOid(type.kind())) {
      return NUMBER;
    }
    return switch (type.kind()) {
      case BOOLEAN -> BOOLEAN;
      case TEXT, VARCHAR, CHAR, NAME -> STRING;
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> DATE_TIME;
      case INTERVAL -> TIME_SPAN;
      case ARRAY -> ARRAY;
      default -> OTHER;
    };
  }

  /** Whether the type wins a tie within its category. */
  public static boolean isPreferred(@Nullable SqlType type) {
    return type != null
        && switch (type.kind()) {
          case BOOLEAN, DOUBLE, OID, TEXT, TIMESTAMPTZ, INTERVAL -> true;
          default -> false;
        };
  }
}
