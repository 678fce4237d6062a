package sluice.values.function.number;

import sluice.values.function.SqlFunction;
import sluice.values.plan.Expr;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;

/** Integer arithmetic and bit operations. */
public final class IntegerFunctions {
  private static final String ONE = "(int2|int4|int8) -> widest";
  private static final String MIXED = "(int2|int4|int8, int2|int4|int8) -> widest";
  private static final String SMALL = "(int2, int2) -> int2";
  private static final String MEDIUM = "(int4, int4) -> int4";
  private static final String LARGE = "(int8, int8) -> int8";

  private IntegerFunctions() {}

  @SqlFunction(value = "+" + MIXED, doc = "Adds.")
  public static long add(long left, long right) {
    long sum = left + right;
    if (((left ^ sum) & (right ^ sum)) < 0) {
      throw Numerics.outOfRange(Kind.BIGINT);
    }
    return sum;
  }

  @SqlFunction(value = "-" + MIXED, doc = "Subtracts.")
  public static long subtract(long left, long right) {
    long difference = left - right;
    if (((left ^ right) & (left ^ difference)) < 0) {
      throw Numerics.outOfRange(Kind.BIGINT);
    }
    return difference;
  }

  @SqlFunction(value = "*" + MIXED, doc = "Multiplies.")
  public static long multiply(long left, long right) {
    long product = left * right;
    if (Math.multiplyHigh(left, right) != product >> 63) {
      throw Numerics.outOfRange(Kind.BIGINT);
    }
    return product;
  }

  @SqlFunction(value = "/" + MIXED, doc = "Divides, rounding toward zero.")
  public static long divide(long dividend, long divisor) {
    if (divisor == 0) {
      throw Numerics.divisionByZero();
    }
    return divisor == -1 ? negate(dividend) : dividend / divisor;
  }

  @SqlFunction(
      value = {
        "%" + SMALL,
        "%" + MEDIUM,
        "%" + LARGE,
        "mod" + SMALL,
        "mod" + MEDIUM,
        "mod" + LARGE
      },
      doc = "The remainder, with the sign of the dividend.")
  public static long remainder(long dividend, long divisor) {
    if (divisor == 0) {
      throw Numerics.divisionByZero();
    }
    return dividend % divisor;
  }

  @SqlFunction(value = "-" + ONE, doc = "Negates.")
  public static long negate(long value) {
    return subtract(0, value);
  }

  @SqlFunction(value = "+" + ONE, doc = "The value itself.")
  public static long identity(long value) {
    return value;
  }

  @SqlFunction(
      value = {"abs" + ONE, "@" + ONE},
      doc = "The absolute value.")
  public static long abs(long value) {
    return value < 0 ? negate(value) : value;
  }

  @SqlFunction(
      value = {"gcd" + MEDIUM, "gcd" + LARGE},
      doc = "The greatest common divisor.")
  public static long gcd(long left, long right) {
    return right == 0 ? abs(left) : gcd(right, left % right);
  }

  @SqlFunction(
      value = {"lcm" + MEDIUM, "lcm" + LARGE},
      doc = "The least common multiple.")
  public static long lcm(long left, long right) {
    return left == 0 || right == 0 ? 0 : abs(multiply(left / gcd(left, right), right));
  }

  @SqlFunction(
      value = {"&" + SMALL, "&" + MEDIUM, "&" + LARGE},
      doc = "Bitwise and.")
  public static long and(long left, long right) {
    return left & right;
  }

  @SqlFunction(
      value = {"|" + SMALL, "|" + MEDIUM, "|" + LARGE},
      doc = "Bitwise or.")
  public static long or(long left, long right) {
    return left | right;
  }

  @SqlFunction(
      value = {"#" + SMALL, "#" + MEDIUM, "#" + LARGE},
      doc = "Bitwise exclusive or.")
  public static long xor(long left, long right) {
    return left ^ right;
  }

  @SqlFunction(value = "~" + ONE, doc = "Bitwise not.")
  public static long not(long value) {
    return ~value;
  }

  @SqlFunction(
      value = {"<<(int2, int4) -> int2", "<<(int4|int8, int4) -> widest"},
      doc = "Shifts left; bits that leave the type are lost.")
  public static long shiftLeft(long value, long bits, Expr.Call call) {
    return switch (call.type().kind()) {
      case SMALLINT -> (short) ((int) value << (int) bits);
      case INTEGER -> (int) value << (int) bits;
      default -> value << bits;
    };
  }

  @SqlFunction(
      value = {">>(int2, int4) -> int2", ">>(int4|int8, int4) -> widest"},
      doc = "Shifts right, keeping the sign.")
  public static long shiftRight(long value, long bits, Expr.Call call) {
    return call.type().kind() == Kind.BIGINT ? value >> bits : (int) value >> (int) bits;
  }

  @SqlFunction(value = "to_hex(int4|int8) -> text", doc = "The number in hexadecimal.")
  public static String toHex(long value, Expr.Call call) {
    return call.operands().get(0).type().kind() == Kind.BIGINT
        ? Long.toHexString(value)
        : Integer.toHexString((int) value);
  }
}
