package sluice.values.function.number;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.stream.LongStream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.SqlFunction;
import sluice.values.type.Numerics;

/** Exact arithmetic on numerics. */
public final class NumericFunctions {
  private static final String ONE = "(numeric) -> numeric";
  private static final String TWO = "(numeric, numeric) -> numeric";
  private static final int LARGEST_FACTORIAL = 32_177;

  private NumericFunctions() {}

  @SqlFunction(value = "+" + TWO, doc = "Adds.")
  public static BigDecimal add(BigDecimal left, BigDecimal right) {
    return Numerics.checked(left.add(right));
  }

  @SqlFunction(value = "-" + TWO, doc = "Subtracts.")
  public static BigDecimal subtract(BigDecimal left, BigDecimal right) {
    return Numerics.checked(left.subtract(right));
  }

  @SqlFunction(value = "*" + TWO, doc = "Multiplies.")
  public static BigDecimal multiply(BigDecimal left, BigDecimal right) {
    BigDecimal product = left.multiply(right);
    return round(product, product.scale());
  }

  @SqlFunction(value = "/" + TWO, doc = "Divides, to at least 16 significant digits.")
  public static BigDecimal divide(BigDecimal dividend, BigDecimal divisor) {
    return Numerics.divide(dividend, divisor);
  }

  @SqlFunction(value = "div" + TWO, doc = "Divides, rounding toward zero.")
  public static BigDecimal quotient(BigDecimal dividend, BigDecimal divisor) {
    if (divisor.signum() == 0) {
      throw Numerics.divisionByZero();
    }
    return Numerics.checked(dividend.divide(divisor, 0, RoundingMode.DOWN));
  }

  @SqlFunction(
      value = {"%" + TWO, "mod" + TWO},
      doc = "The remainder, with the sign of the dividend.")
  public static BigDecimal remainder(BigDecimal dividend, BigDecimal divisor) {
    return dividend.subtract(quotient(dividend, divisor).multiply(divisor));
  }

  @SqlFunction(value = "-" + ONE, doc = "Negates.")
  public static BigDecimal negate(BigDecimal value) {
    return value.negate();
  }

  @SqlFunction(value = "+" + ONE, doc = "The value itself.")
  public static BigDecimal identity(BigDecimal value) {
    return value;
  }

  @SqlFunction(
      value = {"abs" + ONE, "@" + ONE},
      doc = "The absolute value.")
  public static BigDecimal abs(BigDecimal value) {
    return value.abs();
  }

  @SqlFunction(value = "sign" + ONE, doc = "-1, 0 or 1.")
  public static BigDecimal sign(BigDecimal value) {
    return BigDecimal.valueOf(value.signum());
  }

  @SqlFunction(value = "ceil|ceiling" + ONE, doc = "Rounds up.")
  public static BigDecimal ceiling(BigDecimal value) {
    return toScale(value, 0, RoundingMode.CEILING);
  }

  @SqlFunction(value = "floor" + ONE, doc = "Rounds down.")
  public static BigDecimal floor(BigDecimal value) {
    return toScale(value, 0, RoundingMode.FLOOR);
  }

  @SqlFunction(
      value = "round(numeric, int4='0') -> numeric",
      doc = "Rounds to a number of decimal places, with halves going away from zero.")
  public static BigDecimal round(BigDecimal value, long places) {
    return toScale(value, places, RoundingMode.HALF_UP);
  }

  @SqlFunction(
      value = "trunc(numeric, int4='0') -> numeric",
      doc = "Cuts to a number of decimal places.")
  public static BigDecimal truncate(BigDecimal value, long places) {
    return toScale(value, places, RoundingMode.DOWN);
  }

  @SqlFunction(value = "scale(numeric) -> int4", doc = "The number of decimal places.")
  public static long scale(BigDecimal value) {
    return value.scale();
  }

  @SqlFunction(
      value = "min_scale(numeric) -> int4",
      doc = "The number of decimal places without trailing zeros.")
  public static long minimumScale(BigDecimal value) {
    return trimScale(value).scale();
  }

  @SqlFunction(value = "trim_scale" + ONE, doc = "Drops trailing zeros after the point.")
  public static BigDecimal trimScale(BigDecimal value) {
    return Numerics.checked(Numerics.stripped(value));
  }

  @SqlFunction(value = "gcd" + TWO, doc = "The greatest common divisor.")
  public static BigDecimal gcd(BigDecimal left, BigDecimal right) {
    int scale = Math.max(left.scale(), right.scale());
    return new BigDecimal(
        left.setScale(scale).unscaledValue().gcd(right.setScale(scale).unscaledValue()), scale);
  }

  @SqlFunction(value = "lcm" + TWO, doc = "The least common multiple.")
  public static BigDecimal lcm(BigDecimal left, BigDecimal right) {
    BigDecimal divisor = gcd(left, right);
    return divisor.signum() == 0
        ? divisor
        : round(quotient(left, divisor).multiply(right).abs(), divisor.scale());
  }

  @SqlFunction(value = "factorial(int8) -> numeric", doc = "The factorial.")
  public static BigDecimal factorial(long value) {
    if (value < 0) {
      throw new SqlException(
          SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "factorial of a negative number is undefined");
    }
    if (value > LARGEST_FACTORIAL) {
      throw Numerics.overflow();
    }
    return new BigDecimal(
        LongStream.rangeClosed(2, value)
            .mapToObj(BigInteger::valueOf)
            .reduce(BigInteger.ONE, BigInteger::multiply));
  }

  @SqlFunction(
      value = "width_bucket(numeric, numeric, numeric, int4) -> int4",
      doc = "The bucket of a value, among equal buckets between two bounds.")
  public static long widthBucket(
      BigDecimal value, BigDecimal first, BigDecimal last, long buckets) {
    Domains.checkBuckets(buckets, first.compareTo(last) == 0);
    BigDecimal count = BigDecimal.valueOf(buckets);
    BigDecimal before =
        value.subtract(first).multiply(count).divide(last.subtract(first), 0, RoundingMode.FLOOR);
    return before.signum() < 0 ? 0 : before.min(count).longValue() + 1;
  }

  private static BigDecimal toScale(BigDecimal value, long places, RoundingMode mode) {
    int scale =
        (int) Math.max(-Numerics.MAX_WHOLE_DIGITS - 1, Math.min(places, Numerics.MAX_SCALE));
    return Numerics.checked(value.setScale(scale, mode));
  }
}
