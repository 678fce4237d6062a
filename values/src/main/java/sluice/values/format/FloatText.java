package sluice.values.format;

import com.fasterxml.jackson.core.io.NumberInput;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.Strings;

/** The text of floats: the fewest digits that read back as the same value. */
public final class FloatText {
  private FloatText() {}

  public static double parse(String text, Kind kind) {
    String trimmed = Strings.trim(text);
    Matcher number = NumberText.DECIMAL.matcher(trimmed);
    if (!number.matches()) {
      return switch (trimmed.toLowerCase(Locale.ROOT)) {
        case "nan", "+nan", "-nan" -> Double.NaN;
        case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
        case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
        default -> throw TextFormat.invalid(kind, text);
      };
    }
    double value =
        kind == Kind.REAL
            ? NumberInput.parseFloat(trimmed, true)
            : NumberInput.parseDouble(trimmed, true);
    if (Double.isInfinite(value)
        || (value == 0 && number.group(1).chars().anyMatch(digit -> digit > '0'))) {
      throw new SqlException(
          SqlState.NUMERIC_VALUE_OUT_OF_RANGE,
          "\"" + text + "\" is out of range for type " + kind.sqlName());
    }
    return value;
  }

  public static String format(double value, Kind kind) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    if (Math.abs(value) >= 0.01 && Math.abs(value) < 1e6) {
      // Here Java too writes no exponent, so its text needs only to lose an empty fraction.
      String text = javaText(value, kind == Kind.REAL);
      return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
    }
    String sign = Double.doubleToRawLongBits(value) < 0 ? "-" : "";
    BigDecimal digits = shortest(Math.abs(value), kind == Kind.REAL).stripTrailingZeros();
    long exponent = Numerics.wholeDigits(digits) - 1;
    if (exponent >= -4 && exponent < (kind == Kind.REAL ? 6 : 15)) {
      return sign + digits.toPlainString();
    }
    return sign
        + digits.scaleByPowerOfTen((int) -exponent).toPlainString()
        + (exponent < 0 ? "e-" : "e+")
        + (Math.abs(exponent) < 10 ? "0" : "")
        + Math.abs(exponent);
  }

  private static String javaText(double value, boolean real) {
    return real ? NumberOutput.toString((float) value, true) : NumberOutput.toString(value, true);
  }

  private static BigDecimal shortest(double value, boolean real) {
    if (value == 0) {
      return BigDecimal.ZERO;
    }
    if (real
        ? value >= Float.MIN_NORMAL && value < 0x1p24
        : value >= Double.MIN_NORMAL && value < 0x1p53) {
      return new BigDecimal(javaText(value, real));
    }
    // Outside that range Java and Postgres differ: Java writes at least two digits, and accepts
    // digits that lie exactly half way to the next float.
    BigDecimal exact = new BigDecimal(value);
    BigDecimal half = new BigDecimal("0.5");
    BigDecimal low =
        exact
            .add(new BigDecimal(real ? Math.nextDown((float) value) : Math.nextDown(value)))
            .multiply(half);
    BigDecimal high =
        exact.add(new BigDecimal(real ? Math.ulp((float) value) : Math.ulp(value)).multiply(half));
    for (int length = 1; ; length++) {
      for (RoundingMode mode : List.of(RoundingMode.HALF_EVEN, RoundingMode.UP)) {
        BigDecimal candidate = exact.round(new MathContext(length, mode));
        if (candidate.compareTo(low) > 0 && candidate.compareTo(high) < 0) {
          return candidate;
        }
      }
    }
  }
}
