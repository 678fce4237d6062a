package sluice.engine.aggregate;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;

/** Averages and spreads of exact numbers, at the scales that Postgres gives them. */
final class DecimalStatistics {
  private static final int SIGNIFICANT_DIGITS = 16;
  private static final int MOST_SCALE = 1000;
  private static final int MOST_WHOLE_DIGITS = 131_072;

  /** Postgres counts in digits of base 10,000. */
  private static final int GROUP = 4;

  private DecimalStatistics() {}

  static BigDecimal average(BigDecimal sum, long count) {
    return divide(sum, BigDecimal.valueOf(count));
  }

  /** A variance or a standard deviation, from {@link ExactSums#scatter}. */
  static BigDecimal spread(AggregateFunction function, BigDecimal scatter, long count) {
    if (scatter.signum() <= 0) {
      return BigDecimal.ZERO;
    }
    BigDecimal variance = divide(scatter, divisor(function, count));
    if (!function.isDeviation()) {
      return variance;
    }
    int scale = variance.scale();
    BigInteger root = variance.movePointRight(2 * (scale + 1)).toBigInteger().sqrt();
    return new BigDecimal(root, scale + 1).setScale(scale, RoundingMode.HALF_UP);
  }

  /** What turns a scatter into a variance. */
  static BigDecimal divisor(AggregateFunction function, long count) {
    return BigDecimal.valueOf(count)
        .multiply(BigDecimal.valueOf(function.isSample() ? count - 1 : count));
  }

  static BigDecimal checked(BigDecimal value) {
    if (value.precision() - value.scale() > MOST_WHOLE_DIGITS) {
      throw new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "value overflows numeric format");
    }
    return value;
  }

  private static BigDecimal divide(BigDecimal dividend, BigDecimal divisor) {
    int weight =
        weight(dividend) - weight(divisor) - (leading(dividend) <= leading(divisor) ? 1 : 0);
    int scale =
        Math.min(Math.max(SIGNIFICANT_DIGITS - weight * GROUP, dividend.scale()), MOST_SCALE);
    return dividend.divide(divisor, scale, RoundingMode.HALF_UP);
  }

  private static int weight(BigDecimal value) {
    return value.signum() == 0 ? 0 : Math.floorDiv(value.precision() - value.scale() - 1, GROUP);
  }

  private static int leading(BigDecimal value) {
    return value.abs().scaleByPowerOfTen(-weight(value) * GROUP).intValue();
  }
}
