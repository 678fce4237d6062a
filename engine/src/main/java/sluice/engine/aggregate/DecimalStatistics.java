package sluice.engine.aggregate;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import sluice.values.type.Numerics;

/** Averages and spreads of exact numbers, at the scales that Postgres gives them. */
final class DecimalStatistics {

  private DecimalStatistics() {}

  static BigDecimal average(BigDecimal sum, long count) {
    return Numerics.divide(sum, BigDecimal.valueOf(count));
  }

  /** A variance or a standard deviation, from {@link ExactSums#scatter}. */
  static BigDecimal spread(AggregateFunction function, BigDecimal scatter, long count) {
    if (scatter.signum() <= 0) {
      return BigDecimal.ZERO;
    }
    BigDecimal variance = Numerics.divide(scatter, divisor(function, count));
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
}
