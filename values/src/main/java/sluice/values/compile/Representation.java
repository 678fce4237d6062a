package sluice.values.compile;

import sluice.values.function.Slice;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** The Java form in which generated code holds a value. */
enum Representation {
  BOOLEAN("boolean", "false"),
  /** Also a numeric that {@link NarrowNumerics} knows to fit, unscaled. */
  LONG("long", "0L"),
  DOUBLE("double", "0.0"),
  /** As {@link Values} gives it. */
  OBJECT("Object", "null"),
  /** As a column of bytes holds it. */
  SLICE(Slice.class.getName(), "null");

  private final String javaType;
  private final String zero;

  Representation(String javaType, String zero) {
    this.javaType = javaType;
    this.zero = zero;
  }

  /** The form nearest to that of the type's columns. */
  static Representation of(SqlType type) {
    if (!type.isLong()) {
      return SLICE;
    }
    return type.kind() == Kind.BOOLEAN ? BOOLEAN : Types.isFloat(type.kind()) ? DOUBLE : LONG;
  }

  static Representation of(Class<?> javaType) {
    for (Representation representation : values()) {
      if (representation.javaType.equals(javaType.getName())) {
        return representation;
      }
    }
    return OBJECT;
  }

  String javaType() {
    return javaType;
  }

  /** A value to hold while the real one is NULL. */
  String zero() {
    return zero;
  }

  /** Converts a primitive value to the long that a column holds. */
  String toBits(String value) {
    return switch (this) {
      case BOOLEAN -> "(" + value + " ? 1L : 0L)";
      case DOUBLE -> "Double.doubleToLongBits(" + value + ")";
      default -> value;
    };
  }

  String fromBits(String bits) {
    return switch (this) {
      case BOOLEAN -> "(" + bits + " != 0L)";
      case DOUBLE -> "Double.longBitsToDouble(" + bits + ")";
      default -> bits;
    };
  }
}
