package sluice.values.function.number;

import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The arguments that mathematical functions refuse, alike for floats and numerics. */
final class Domains {
  private Domains() {}

  static void checkSquareRoot(double sign) {
    if (sign < 0) {
      throw new SqlException(
          SqlState.INVALID_ARGUMENT_FOR_POWER_FUNCTION,
          "cannot take square root of a negative number");
    }
  }

  static void checkLogarithm(double sign) {
    if (sign <= 0) {
      throw new SqlException(
          SqlState.INVALID_ARGUMENT_FOR_LOGARITHM,
          "cannot take logarithm of " + (sign == 0 ? "zero" : "a negative number"));
    }
  }

  static void checkPower(double baseSign, double exponentSign, boolean wholeExponent) {
    if (baseSign == 0 && exponentSign < 0) {
      throw new SqlException(
          SqlState.INVALID_ARGUMENT_FOR_POWER_FUNCTION,
          "zero raised to a negative power is undefined");
    }
    if (baseSign < 0 && !wholeExponent) {
      throw new SqlException(
          SqlState.INVALID_ARGUMENT_FOR_POWER_FUNCTION,
          "a negative number raised to a non-integer power yields a complex result");
    }
  }

  static void checkBuckets(long count, boolean equalBounds) {
    if (count <= 0 || equalBounds) {
      throw new SqlException(
          SqlState.INVALID_ARGUMENT_FOR_WIDTH_BUCKET_FUNCTION,
          count <= 0 ? "count must be greater than zero" : "lower bound cannot equal upper bound");
    }
  }
}
