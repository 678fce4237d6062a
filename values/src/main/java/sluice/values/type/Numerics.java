package sluice.values.type;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.stream.LongStream;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The limits of the number types, and exact arithmetic on scaled longs. */
public final class Numerics {
  /** The most digits before the point. */
  public static final int MAX_WHOLE_DIGITS = 131_072;

  /** The most digits after the point. */
  public static final int MAX_SCALE = 16_383;

  private static final long[] POWERS =
      LongStream.iterate(1, power -> power * 10).limit(SqlType.LONG_DIGITS + 1).toArray();

  private Numerics() {}

  /** Ten to a power from 0 to 18. */
  public static long powerOfTen(int exponent) {
    return POWERS[exponent];
  }

  /** Refuses an integer that is outside its type. */
  public static long checkRange(long value, Kind kind) {
    if (!inRange(value, kind)) {
      throw outOfRange(kind);
    }
    return value;
  }

  public static boolean inRange(long value, Kind kind) {
    return kind == Kind.BIGINT || value == (kind == Kind.INTEGER ? (int) value : (short) value);
  }

  public static SqlException outOfRange(Kind kind) {
    return new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, kind.sqlName() + " out of range");
  }

  public static SqlException divisionByZero() {
    return new SqlException(SqlState.DIVISION_BY_ZERO, "division by zero");
  }

  public static SqlException overflow() {
    return new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "value overflows numeric format");
  }

  public static SqlException notFinite() {
    return SqlException.unsupported("NaN or infinity as a numeric", "Use double precision.");
  }

  /** Refuses a number that is too long to be a numeric, and gives it a scale of at least zero. */
  public static BigDecimal checked(BigDecimal value) {
    if (value.scale() > MAX_SCALE
        || (value.signum() != 0 && wholeDigits(value) > MAX_WHOLE_DIGITS)) {
      throw overflow();
    }
    return value.scale() < 0 ? value.setScale(0) : value;
  }

  /** The position of the first digit: 3 for 100, 0 for 0.5, and -1 for 0.05. */
  public static long wholeDigits(BigDecimal value) {
    return (long) value.precision() - value.scale();
  }

  /** Rounds to a type's scale, and refuses what exceeds its precision. */
  public static BigDecimal fit(BigDecimal value, SqlType type) {
    if (type.precision() == SqlType.ANY) {
      return value;
    }
    BigDecimal rounded = value.setScale(type.scale(), RoundingMode.HALF_UP);
    if (rounded.signum() != 0 && rounded.precision() > type.precision()) {
      throw fieldOverflow(type);
    }
    return checked(rounded);
  }

  /** Does as {@link #fit(BigDecimal, SqlType)} for a type that is held as a long. */
  public static long fit(long unscaled, int scale, SqlType type) {
    int added = type.scale() - scale;
    long rounded = added < 0 ? dropDigits(unscaled, -added) : unscaled;
    long limit = POWERS[type.precision() - Math.max(added, 0)];
    if (rounded >= limit || rounded <= -limit) {
      throw fieldOverflow(type);
    }
    return added > 0 ? rounded * POWERS[added] : rounded;
  }

  /** Divides by a power of ten, rounding halves away from zero. */
  public static long dropDigits(long unscaled, int digits) {
    long unit = POWERS[digits];
    long rest = unscaled % unit;
    return unscaled / unit + (Math.abs(rest) * 2 >= unit ? Long.signum(rest) : 0);
  }

  /** Compares {@code left * factor} with {@code right}, even where the product overflows. */
  public static int compareScaled(long left, long factor, long right) {
    long product = left * factor;
    return Math.multiplyHigh(left, factor) == product >> 63
        ? Long.compare(product, right)
        : Long.signum(left);
  }

  /** Divides as Postgres does: to at least 16 significant digits, and no fewer than the inputs'. */
  public static BigDecimal divide(BigDecimal dividend, BigDecimal divisor) {
    if (divisor.signum() == 0) {
      throw divisionByZero();
    }
    int weight = weight(dividend) - weight(divisor);
    if (firstGroup(dividend) <= firstGroup(divisor)) {
      weight--;
    }
    int scale = Math.max(16 - weight * 4, Math.max(dividend.scale(), divisor.scale()));
    return checked(dividend.divide(divisor, resultScale(scale), RoundingMode.HALF_UP));
  }

  /** Keeps the scale of an inexact result within Postgres's bounds. */
  public static int resultScale(int wanted) {
    return Math.min(Math.max(wanted, 0), 1000);
  }

  /** The power of 10,000 of the first digit group, on which Postgres bases its result scales. */
  public static int weight(BigDecimal value) {
    return value.signum() == 0 ? 0 : (int) Math.floorDiv(wholeDigits(value) - 1, 4);
  }

  private static int firstGroup(BigDecimal value) {
    return value.abs().scaleByPowerOfTen(-4 * weight(value)).intValue();
  }

  private static SqlException fieldOverflow(SqlType type) {
    int digits = type.precision() - type.scale();
    return new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "numeric field overflow")
        .withDetail(
            "A field with precision "
                + type.precision()
                + ", scale "
                + type.scale()
                + " must round to an absolute value less than "
                + (digits == 0 ? "1" : "10^" + digits)
                + ".");
  }

  /** As {@link BigDecimal#stripTrailingZeros}, which takes seconds for 100,000 of them. */
  public static BigDecimal stripped(BigDecimal value) {
    BigInteger digits = value.unscaledValue();
    if (digits.bitLength() < Long.SIZE) {
      return value.stripTrailingZeros();
    }
    int scale = value.scale();
    // Each zero holds a factor of two.
    for (int zeros = Integer.highestOneBit(digits.getLowestSetBit()); zeros > 0; zeros /= 2) {
      BigInteger[] parts = digits.divideAndRemainder(BigInteger.TEN.pow(zeros));
      if (parts[1].signum() == 0) {
        digits = parts[0];
        scale -= zeros;
      }
    }
    return new BigDecimal(digits, scale);
  }

  /** The value of a well-formed decimal number, which may have an exponent. */
  public static BigDecimal ofDecimal(String digits) {
    // The length is checked first, since the time to convert grows with its square.
    if (digits.length() > MAX_WHOLE_DIGITS + MAX_SCALE + 2) {
      throw overflow();
    }
    try {
      return checked(new BigDecimal(digits));
    } catch (NumberFormatException hugeExponent) {
      throw overflow();
    }
  }
}
