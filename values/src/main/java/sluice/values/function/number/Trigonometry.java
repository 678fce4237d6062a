package sluice.values.function.number;

import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.SqlFunction;

/** Trigonometric and hyperbolic functions. Angles are in radians unless said otherwise. */
public final class Trigonometry {
  private static final String ONE = "(float8) -> float8";
  private static final double RADIANS_PER_DEGREE = Math.PI / 180;

  /** Above this, adding one to a square changes nothing. */
  private static final double HUGE = 0x1p28;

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

  @SqlFunction(value = "asinh" + ONE, doc = "The inverse hyperbolic sine.")
  public static double asinh(double value) {
    double size = Math.abs(value);
    return Math.copySign(
        size > HUGE
            ? Math.log(size) + Math.log(2)
            : Math.log1p(size + size * size / (1 + Math.hypot(1, size))),
        value);
  }

  @SqlFunction(value = "acosh" + ONE, doc = "The inverse hyperbolic cosine.")
  public static double acosh(double value) {
    return defined(
        value < 1 ? Double.NaN : asinh(Math.sqrt(value - 1) * Math.sqrt(value + 1)), value);
  }

  @SqlFunction(value = "atanh" + ONE, doc = "The inverse hyperbolic tangent.")
  public static double atanh(double value) {
    return defined((Math.log1p(value) - Math.log1p(-value)) / 2, value);
  }

  @SqlFunction(value = "sind" + ONE, doc = "The sine, of degrees.")
  public static double sinOfDegrees(double angle) {
    double turn = Math.abs(defined(angle % 360, angle));
    double half = turn > 180 ? 360 - turn : turn;
    return Math.copySign(1, turn > 180 ? -angle : angle)
        * quadrantSine(half > 90 ? 180 - half : half);
  }

  @SqlFunction(value = "cosd" + ONE, doc = "The cosine, of degrees.")
  public static double cosOfDegrees(double angle) {
    double turn = Math.abs(defined(angle % 360, angle));
    double half = turn > 180 ? 360 - turn : turn;
    return half > 90 ? -quadrantSine(half - 90) : quadrantSine(90 - half);
  }

  @SqlFunction(value = "tand" + ONE, doc = "The tangent, of degrees.")
  public static double tanOfDegrees(double angle) {
    return sinOfDegrees(angle) / cosOfDegrees(angle) + 0.0;
  }

  @SqlFunction(value = "asind" + ONE, doc = "The inverse sine, in degrees.")
  public static double asinInDegrees(double value) {
    return Math.abs(value) == 0.5 ? value * 60 : Math.toDegrees(asin(value));
  }

  @SqlFunction(value = "acosd" + ONE, doc = "The inverse cosine, in degrees.")
  public static double acosInDegrees(double value) {
    return Math.abs(value) == 0.5 ? 90 - value * 60 : Math.toDegrees(acos(value));
  }

  @SqlFunction(value = "atand" + ONE, doc = "The inverse tangent, in degrees.")
  public static double atanInDegrees(double value) {
    return Math.toDegrees(atan(value));
  }

  @SqlFunction(
      value = "atan2d(float8, float8) -> float8",
      doc = "The inverse tangent of y / x, in degrees.")
  public static double atan2InDegrees(double y, double x) {
    return Math.toDegrees(atan2(y, x));
  }

  /** Exact at 0, 30 and 90 degrees. */
  private static double quadrantSine(double degrees) {
    return degrees == 30 ? 0.5 : Math.sin(degrees * RADIANS_PER_DEGREE);
  }

  private static double defined(double result, double input) {
    if (Double.isNaN(result) && !Double.isNaN(input)) {
      throw new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "input is out of range");
    }
    return result;
  }
}
