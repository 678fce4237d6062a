package sluice.values.function.number;

import java.util.concurrent.ThreadLocalRandom;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.SqlFunction;
import sluice.values.function.Volatility;
import sluice.values.type.Numerics;

/** Floating-point arithmetic. A finite input never gives an infinite result. */
public final class FloatFunctions {
  private static final String ONE = "(float4|float8) -> widest";
  private static final String MIXED = "(float4|float8, float4|float8) -> widest";
  private static final String DOUBLE = "(float8) -> float8";

  private FloatFunctions() {}

  @SqlFunction(value = "+" + MIXED, doc = "Adds.")
  public static double add(double left, double right) {
    return checkOverflow(left + right, left, right);
  }

  @SqlFunction(value = "-" + MIXED, doc = "Subtracts.")
  public static double subtract(double left, double right) {
    return checkOverflow(left - right, left, right);
  }

  @SqlFunction(value = "*" + MIXED, doc = "Multiplies.")
  public static double multiply(double left, double right) {
    return checkUnderflow(checkOverflow(left * right, left, right), left == 0 || right == 0);
  }

  @SqlFunction(value = "/" + MIXED, doc = "Divides.")
  public static double divide(double dividend, double divisor) {
    if (divisor == 0 && !Double.isNaN(dividend)) {
      throw Numerics.divisionByZero();
    }
    return checkUnderflow(
        checkOverflow(dividend / divisor, dividend, 0),
        dividend == 0 || Double.isInfinite(divisor));
  }

  @SqlFunction(value = "-" + ONE, doc = "Negates.")
  public static double negate(double value) {
    return -value;
  }

  @SqlFunction(value = "+" + ONE, doc = "The value itself.")
  public static double identity(double value) {
    return value;
  }

  @SqlFunction(
      value = {"abs" + ONE, "@" + ONE},
      doc = "The absolute value.")
  public static double abs(double value) {
    return Math.abs(value);
  }

  @SqlFunction(value = "sign" + DOUBLE, doc = "-1, 0 or 1.")
  public static double sign(double value) {
    return value > 0 ? 1 : value < 0 ? -1 : 0;
  }

  @SqlFunction(value = "ceil|ceiling" + DOUBLE, doc = "Rounds up.")
  public static double ceiling(double value) {
    return Math.ceil(value);
  }

  @SqlFunction(value = "floor" + DOUBLE, doc = "Rounds down.")
  public static double floor(double value) {
    return Math.floor(value);
  }

  @SqlFunction(value = "round" + DOUBLE, doc = "Rounds, with halves going to the even number.")
  public static double round(double value) {
    return Math.rint(value);
  }

  @SqlFunction(value = "trunc" + DOUBLE, doc = "Rounds toward zero.")
  public static double truncate(double value) {
    return value < 0 ? Math.ceil(value) : Math.floor(value);
  }

  @SqlFunction(
      value = {"sqrt" + DOUBLE, "|/" + DOUBLE},
      doc = "The square root.")
  public static double squareRoot(double value) {
    Domains.checkSquareRoot(sign(value));
    return Math.sqrt(value);
  }

  @SqlFunction(
      value = {"cbrt" + DOUBLE, "||/" + DOUBLE},
      doc = "The cube root.")
  public static double cubeRoot(double value) {
    return Math.cbrt(value);
  }

  @SqlFunction(
      value = {"^(float8, float8) -> float8", "power|pow(float8, float8) -> float8"},
      doc = "Raises to a power.")
  public static double power(double base, double exponent) {
    if (base == 1 || (base == -1 && Double.isInfinite(exponent))) {
      return 1;
    }
    if (Double.isNaN(base) || Double.isNaN(exponent)) {
      return Math.pow(base, exponent);
    }
    Domains.checkPower(sign(base), sign(exponent), Math.floor(exponent) == exponent);
    return checkUnderflow(
        checkOverflow(Math.pow(base, exponent), base, exponent),
        base == 0 || Double.isInfinite(base) || Double.isInfinite(exponent));
  }

  @SqlFunction(value = "exp" + DOUBLE, doc = "e raised to a power.")
  public static double exp(double value) {
    return checkUnderflow(checkOverflow(Math.exp(value), value, 0), Double.isInfinite(value));
  }

  @SqlFunction(value = "ln" + DOUBLE, doc = "The natural logarithm.")
  public static double ln(double value) {
    Domains.checkLogarithm(value);
    return Math.log(value);
  }

  @SqlFunction(value = "log|log10" + DOUBLE, doc = "The logarithm to base 10.")
  public static double log10(double value) {
    Domains.checkLogarithm(value);
    return Math.log10(value);
  }

  @SqlFunction(
      value = "width_bucket(float8, float8, float8, int4) -> int4",
      doc = "The bucket of a value, among equal buckets between two bounds.")
  public static long widthBucket(double value, double first, double last, long buckets) {
    Domains.checkBuckets(buckets, first == last);
    if (Double.isNaN(value) || !Double.isFinite(first) || !Double.isFinite(last)) {
      throw new SqlException(
          SqlState.INVALID_ARGUMENT_FOR_WIDTH_BUCKET_FUNCTION,
          "the operand cannot be NaN, and the bounds must be finite");
    }
    if (first < last ? value < first : value > first) {
      return 0;
    }
    if (first < last ? value >= last : value <= last) {
      return buckets + 1;
    }
    return (long) (buckets * (value - first) / (last - first) + 1);
  }

  @SqlFunction(
      value = "random() -> float8",
      doc = "A random number from 0 up to 1.",
      volatility = Volatility.VOLATILE)
  public static double random() {
    return ThreadLocalRandom.current().nextDouble();
  }

  private static double checkOverflow(double result, double left, double right) {
    if (Double.isInfinite(result) && !Double.isInfinite(left) && !Double.isInfinite(right)) {
      throw new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "value out of range: overflow");
    }
    return result;
  }

  private static double checkUnderflow(double result, boolean mayBeZero) {
    if (result == 0 && !mayBeZero) {
      throw new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "value out of range: underflow");
    }
    return result;
  }
}
