package sluice.values.function.number;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import sluice.values.function.SqlFunction;
import sluice.values.type.Numerics;

/** Roots, powers and logarithms of numerics, to the number of places that Postgres gives. */
public final class NumericPowers {
  private static final String ONE = "(numeric) -> numeric";
  private static final int SIGNIFICANT_DIGITS = 16;
  private static final int GUARD_DIGITS = 12;
  private static final int LARGEST_EXPONENT = 6000;
  private static final double DIGITS_PER_EXPONENT = 0.434294481903252;
  private static final BigDecimal TWO = BigDecimal.valueOf(2);
  private static final BigDecimal TENTH = new BigDecimal("0.1");

  private NumericPowers() {}

  @SqlFunction(value = "sqrt" + ONE, doc = "The square root.")
  public static BigDecimal squareRoot(BigDecimal value) {
    Domains.checkSquareRoot(value.signum());
    int scale = scale(Numerics.weight(value) * 2 + 1, value.scale());
    BigInteger root = value.scaleByPowerOfTen(2 * scale + 2).toBigInteger().sqrt();
    return rounded(new BigDecimal(root, scale + 1), scale);
  }

  @SqlFunction(value = "exp" + ONE, doc = "e raised to a power.")
  public static BigDecimal exp(BigDecimal exponent) {
    double estimate = exponent.doubleValue();
    if (estimate >= LARGEST_EXPONENT) {
      throw Numerics.overflow();
    }
    int weight = (int) (Math.max(estimate, -LARGEST_EXPONENT) * DIGITS_PER_EXPONENT);
    int scale = scale(weight, exponent.scale());
    return rounded(
        estimate <= -LARGEST_EXPONENT ? BigDecimal.ZERO : exp(exponent, weight + scale), scale);
  }

  @SqlFunction(value = "ln" + ONE, doc = "The natural logarithm.")
  public static BigDecimal ln(BigDecimal value) {
    int scale = scale(logarithmWeight(value), value.scale());
    return rounded(ln(value, scale), scale);
  }

  @SqlFunction(value = "log|log10" + ONE, doc = "The logarithm to base 10.")
  public static BigDecimal log10(BigDecimal value) {
    return log(BigDecimal.TEN, value);
  }

  @SqlFunction(
      value = "log(numeric, numeric) -> numeric",
      doc = "The logarithm of the second argument, to the base of the first.")
  public static BigDecimal log(BigDecimal base, BigDecimal value) {
    int baseWeight = logarithmWeight(base);
    int scale = scale(logarithmWeight(value) - baseWeight, Math.max(base.scale(), value.scale()));
    if (base.compareTo(BigDecimal.ONE) == 0) {
      throw Numerics.divisionByZero();
    }
    int places = scale + 2 * Math.abs(baseWeight);
    return ln(value, places).divide(ln(base, places), scale, RoundingMode.HALF_UP);
  }

  @SqlFunction(
      value = {"^(numeric, numeric) -> numeric", "power|pow(numeric, numeric) -> numeric"},
      doc = "Raises to a power.")
  public static BigDecimal power(BigDecimal base, BigDecimal exponent) {
    BigInteger truncated = exponent.toBigInteger();
    boolean whole = new BigDecimal(truncated).compareTo(exponent) == 0;
    Domains.checkPower(base.signum(), exponent.signum(), whole);
    if (whole && truncated.bitLength() < Integer.SIZE) {
      return wholePower(base, truncated.intValue());
    }
    if (base.signum() == 0) {
      return BigDecimal.ZERO.setScale(SIGNIFICANT_DIGITS);
    }
    int exponentDigits = (int) Math.max(Numerics.wholeDigits(exponent), 0);
    double estimate =
        ln(base.abs(), Math.max(-logarithmWeight(base.abs()), 0)).multiply(exponent).doubleValue();
    if (estimate > LARGEST_EXPONENT) {
      throw Numerics.overflow();
    }
    if (estimate < -LARGEST_EXPONENT) {
      return BigDecimal.ZERO.setScale(Numerics.resultScale(Integer.MAX_VALUE));
    }
    int weight = (int) (estimate * DIGITS_PER_EXPONENT);
    int scale = scale(weight, Math.max(base.scale(), exponent.scale()));
    int digits = Math.max(weight + scale, 0);
    BigDecimal size = exp(ln(base.abs(), digits + exponentDigits).multiply(exponent), digits);
    return rounded(base.signum() < 0 && truncated.testBit(0) ? size.negate() : size, scale);
  }

  private static BigDecimal wholePower(BigDecimal base, int exponent) {
    int scale = scale(0, base.scale());
    double weight =
        base.signum() == 0 ? 0 : estimateLn(base.abs()) * DIGITS_PER_EXPONENT * exponent;
    if (weight > Numerics.MAX_WHOLE_DIGITS) {
      throw Numerics.overflow();
    }
    if (weight < -scale - 2) {
      return BigDecimal.ZERO.setScale(scale);
    }
    MathContext context = new MathContext((int) weight + scale + 2 * GUARD_DIGITS);
    // Java's pow takes exponents of at most nine digits.
    return rounded(
        base.pow(exponent / 4, context).pow(4, context).multiply(base.pow(exponent % 4, context)),
        scale);
  }

  /** Halves the exponent until the Taylor series is short, and squares the sum as often. */
  private static BigDecimal exp(BigDecimal exponent, int digits) {
    int halvings = exponent.abs().toBigInteger().bitLength() + 8;
    MathContext context = new MathContext(Math.max(digits, 0) + GUARD_DIGITS + halvings);
    BigDecimal small = exponent.divide(TWO.pow(halvings), context);
    BigDecimal sum = BigDecimal.ONE;
    BigDecimal term = BigDecimal.ONE;
    for (int n = 1;
        term.signum() != 0 && Numerics.wholeDigits(term) > -context.getPrecision();
        n++) {
      term = term.multiply(small).divide(BigDecimal.valueOf(n), context);
      sum = sum.add(term, context);
    }
    for (int i = 0; i < halvings; i++) {
      sum = sum.multiply(sum, context);
    }
    return sum;
  }

  /** Refines a float's estimate by Halley's method, which triples the correct places each time. */
  private static BigDecimal ln(BigDecimal value, int places) {
    int wanted = places + GUARD_DIGITS;
    BigDecimal guess = BigDecimal.valueOf(estimateLn(value));
    for (int correct = 9; correct < wanted; correct *= 3) {
      BigDecimal power = exp(guess, wanted);
      guess =
          guess.add(
              value
                  .subtract(power)
                  .multiply(TWO)
                  .divide(value.add(power), wanted, RoundingMode.HALF_EVEN));
    }
    return guess;
  }

  private static double estimateLn(BigDecimal value) {
    int weight = (int) Numerics.wholeDigits(value) - 1;
    return Math.log(value.scaleByPowerOfTen(-weight).doubleValue()) + weight * Math.log(10);
  }

  /** Roughly the power of ten of the logarithm's first digit. */
  private static int logarithmWeight(BigDecimal value) {
    Domains.checkLogarithm(value.signum());
    BigDecimal distance = value.subtract(BigDecimal.ONE).abs();
    if (distance.compareTo(TENTH) > 0) {
      return (int) Math.log10(Math.abs(estimateLn(value)));
    }
    return distance.signum() == 0 ? 0 : (int) Numerics.wholeDigits(distance) - 1;
  }

  private static int scale(int resultWeight, int inputScale) {
    return Numerics.resultScale(Math.max(SIGNIFICANT_DIGITS - resultWeight, inputScale));
  }

  private static BigDecimal rounded(BigDecimal value, int scale) {
    return Numerics.checked(value.setScale(scale, RoundingMode.HALF_UP));
  }
}
