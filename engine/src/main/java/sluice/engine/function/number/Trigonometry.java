package sluice.engine.function.number;

import sluice.engine.error.SqlException;
import sluice.engine.error.SqlState;
import sluice.engine.function.SqlFunction;

/** Trigonometric and hyperbolic functions, in radians. */
public final class Trigonometry {
  private static final String ONE = "(float8) -> float8";
  private static final double RADIANS_PER_DEGREE = Math.PI / 180;

  private Trigonometry() {}

  @SqlFunction(value = "pi() -> float8", doc = "π.")
  public static double pi() {
    return Math.PI;
  }

  @SqlFunction(value = "degrees" + ONE, doc = "Converts radians to degrees.")
  public static double degrees(double radians) {
    return FloatFunctions.divide(radians, RADIANS_PER_DEGREE);
  }

  @SqlFunction(value = "radians" + ONE, doc = "Converts degrees to radians.")
  public static double radians(double degrees) {
    return FloatFunctions.multiply(degrees, RADIANS_PER_DEGREE);
  }

  @SqlFunction(value = "sin" + ONE, doc = "The sine.")
  public static double sin(double angle) {
    return defined(Math.sin(angle), angle);
  }

  @SqlFunction(value = "cos" + ONE, doc = "The cosine.")
  public static double cos(double angle) {
    return defined(Math.cos(angle), angle);
  }

  @SqlFunction(value = "tan" + ONE, doc = "The tangent.")
  public static double tan(double angle) {
    return defined(Math.tan(angle), angle);
  }

  @SqlFunction(value = "cot" + ONE, doc = "The cotangent.")
  public static double cot(double angle) {
    return 1 / tan(angle);
  }

  @SqlFunction(value = "asin" + ONE, doc = "The inverse sine.")
  public static double asin(double value) {
    return defined(Math.asin(value), value);
  }

  @SqlFunction(value = "acos" + ONE, doc = "The inverse cosine.")
  public static double acos(double value) {
    return defined(Math.acos(value), value);
  }

  @SqlFunction(value = "atan" + ONE, doc = "The inverse tangent.")
  public static double atan(double value) {
    return Math.atan(value);
  }

  @SqlFunction(value = "atan2(float8, float8) -> float8", doc = "The inverse tangent of y / x.")
  public static double atan2(double y, double x) {
    return Math.atan2(y, x);
  }

  @SqlFunction(value = "sinh" + ONE, doc = "The hyperbolic sine.")
  public static double sinh(double value) {
    return Math.sinh(value);
  }

  @SqlFunction(value = "cosh" + ONE, doc = "The hyperbolic cosine.")
  public static double cosh(double value) {
    return Math.cosh(value);
  }

  @SqlFunction(value = "tanh" + ONE, doc = "The hyperbolic tangent.")
  public static double tanh(double value) {
    return Math.tanh(value);
  }

  private static double defined(double result, double input) {
    if (Double.isNaN(result) && !Double.isNaN(input)) {
      throw new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "input is out of range");
    }
    return result;
  }
}
