package sluice.values.format;

import java.math.BigDecimal;
import sluice.values.column.BytesColumn;
import sluice.values.column.LongColumn;
import sluice.values.column.Values;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;

/** Reads numbers such as {@code -12.50} straight from bytes. */
final class PlainNumbers {
  /** Stands for a spelling that the general parser must judge. */
  static final long UNUSUAL = Long.MIN_VALUE;

  private PlainNumbers() {}

  static ValueReader integers(Kind kind, ValueReader general) {
    return (source, from, to, into) -> {
      long value = digits(source, from, to, false);
      if (value != UNUSUAL && Numerics.inRange(value, kind)) {
        ((LongColumn.Builder) into).append(value);
      } else {
        general.read(source, from, to, into);
      }
    };
  }

  static ValueReader numerics(SqlType type, ValueReader general) {
    boolean narrow = type.isLong();
    return (source, from, to, into) -> {
      long unscaled = digits(source, from, to, true);
      if (unscaled == UNUSUAL) {
        general.read(source, from, to, into);
        return;
      }
      int scale = scale(source, from, to);
      if (narrow) {
        ((LongColumn.Builder) into).append(Numerics.fit(unscaled, scale, type));
      } else if (type.precision() == SqlType.ANY
          || (scale == type.scale() && type.precision() > SqlType.LONG_DIGITS)) {
        Values.appendNumeric((BytesColumn.Builder) into, unscaled, scale);
      } else {
        Values.append(type, into, Numerics.fit(BigDecimal.valueOf(unscaled, scale), type));
      }
    };
  }

  /** One division rounds correctly when both the digits and the power of ten are exact floats. */
  static ValueReader floats(Kind kind, ValueReader general) {
    boolean real = kind == Kind.REAL;
    return (source, from, to, into) -> {
      long unscaled = digits(source, from, to, true);
      int scale = scale(source, from, to);
      if (unscaled == UNUSUAL
          || Math.abs(unscaled) > 1L << (real ? 24 : 53)
          || (real && scale > 10)) {
        general.read(source, from, to, into);
        return;
      }
      long unit = Numerics.powerOfTen(scale);
      double size =
          real ? (float) Math.abs(unscaled) / (float) unit : (double) Math.abs(unscaled) / unit;
      ((LongColumn.Builder) into)
          .append(Double.doubleToRawLongBits(source[from] == '-' ? -size : size));
    };
  }

  /** The signed digits as one number, passing over a point if one is allowed. */
  private static long digits(byte[] source, int from, int to, boolean point) {
    int length = to - from;
    if (length < 2 || length > 2 * Long.BYTES || to < 2 * Long.BYTES) {
      return oneByOne(source, from, to, point);
    }
    long low = Digits.before(source, to, Math.min(length, Long.BYTES));
    long high =
        length > Long.BYTES ? Digits.before(source, to - Long.BYTES, length - Long.BYTES) : 0;
    long strangers = Digits.strangers(low);
    if (point && strangers != 0) {
      // The digits before the point move into its place.
      int place = Long.numberOfTrailingZeros(strangers) - 7;
      if (source[to - Long.BYTES + place / Byte.SIZE] == '.') {
        long before = (1L << place) - 1;
        low =
            low & ~before << Byte.SIZE
                | (low & before) << Byte.SIZE
                | high >>> Long.SIZE - Byte.SIZE;
        high <<= Byte.SIZE;
      }
    }
    return (Digits.strangers(low) | Digits.strangers(high)) == 0
        ? Digits.number(high) * 100_000_000 + Digits.number(low)
        : oneByOne(source, from, to, point);
  }

  private static long oneByOne(byte[] source, int from, int to, boolean point) {
    boolean negative = from < to && source[from] == '-';
    boolean pointAllowed = point;
    long value = 0;
    int count = 0;
    for (int at = negative ? from + 1 : from; at < to; at++) {
      int digit = source[at] - '0';
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
        count++;
      } else if (pointAllowed && source[at] == '.') {
        pointAllowed = false;
      } else {
        return UNUSUAL;
      }
    }
    if (count == 0
        || count > (point ? SqlType.LONG_DIGITS : SqlType.LONG_DIGITS + 1)
        || value < 0) {
      return UNUSUAL;
    }
    return negative ? -value : value;
  }

  private static int scale(byte[] source, int from, int to) {
    for (int at = to - 1; at >= from; at--) {
      if (source[at] == '.') {
        return to - 1 - at;
      }
    }
    return 0;
  }
}
