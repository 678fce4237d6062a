package sluice.values.function;

import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Kind;
import sluice.values.type.Numerics;
import sluice.values.type.SqlType;
import sluice.values.type.Timestamps;
import sluice.values.type.Types;

/** The casts that need no objects: among numbers, among times, and among OIDs. */
public final class LongCasts {
  private static final long OID_MASK = 0xffff_ffffL;

  private LongCasts() {}

  /** The cast, if there is one on longs. A numeric source is taken to be a scaled long. */
  public static @Nullable LongCast between(SqlType from, SqlType to) {
    Kind source = from.kind();
    Kind target = to.kind();
    if (!to.isLong() || !(from.isLong() || source == Kind.NUMERIC)) {
      return null;
    }
    if (target == Kind.BOOLEAN) {
      return (value, formats) -> value == 0 ? 0 : 1;
    }
    if (Types.isOid(target)) {
      return (value, formats) -> toOid(value, source);
    }
    if (Types.isOid(source)) {
      return (value, formats) -> target == Kind.INTEGER ? (int) value : value;
    }
    if (Types.isFloat(source)) {
      return fromFloat(target);
    }
    return Types.isNumber(target) ? fromExact(from.scale(), to) : temporal(source, to);
  }

  /** Rounds to the nearest {@code real}, and refuses what is too large or too small for one. */
  public static double toReal(double value) {
    float rounded = (float) value;
    if (Float.isInfinite(rounded) && !Double.isInfinite(value)) {
      throw new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "value out of range: overflow");
    }
    if (rounded == 0 && value != 0) {
      throw new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "value out of range: underflow");
    }
    return rounded;
  }

  private static long toOid(long value, Kind source) {
    if (source == Kind.BIGINT && (value & ~OID_MASK) != 0) {
      throw new SqlException(SqlState.NUMERIC_VALUE_OUT_OF_RANGE, "OID out of range");
    }
    return value & OID_MASK;
  }

  private static @Nullable LongCast fromFloat(Kind target) {
    return switch (target) {
      case DOUBLE -> (bits, formats) -> bits;
      case REAL ->
          (bits, formats) -> Double.doubleToRawLongBits(toReal(Double.longBitsToDouble(bits)));
      case NUMERIC -> null;
      default ->
          (bits, formats) -> {
            double rounded = Math.rint(Double.longBitsToDouble(bits));
            if (!(rounded >= -0x1p63 && rounded < 0x1p63)) {
              throw Numerics.outOfRange(target);
            }
            return Numerics.checkRange((long) rounded, target);
          };
    };
  }

  private static LongCast fromExact(int scale, SqlType to) {
    Kind target = to.kind();
    long unit = Numerics.powerOfTen(scale);
    // One division rounds correctly when both of its operands are exact.
    return switch (target) {
      case NUMERIC -> (value, formats) -> Numerics.fit(value, scale, to);
      case DOUBLE ->
          (value, formats) ->
              Double.doubleToRawLongBits(
                  scale == 0 || Math.abs(value) <= 1L << 53
                      ? (double) value / unit
                      : Double.parseDouble(value + "e-" + scale));
      case REAL ->
          (value, formats) ->
              Double.doubleToRawLongBits(
                  scale == 0 || (Math.abs(value) <= 1 << 24 && scale <= 10)
                      ? (float) value / unit
                      : Float.parseFloat(value + "e-" + scale));
      default ->
          scale == 0
              ? (value, formats) -> Numerics.checkRange(value, target)
              : (value, formats) -> Numerics.checkRange(Numerics.dropDigits(value, scale), target);
    };
  }

  private static @Nullable LongCast temporal(Kind source, SqlType to) {
    if (source == to.kind()) {
      return (value, formats) -> Timestamps.fit(value, to);
    }
    LongCast local =
        switch (source) {
          case DATE -> (days, formats) -> Timestamps.ofDate(days);
          case TIMESTAMPTZ -> (instant, formats) -> Timestamps.toLocal(instant, formats.zone());
          default -> (micros, formats) -> micros;
        };
    return switch (to.kind()) {
      case DATE -> (value, formats) -> Timestamps.toDate(local.apply(value, formats));
      case TIMESTAMP -> (value, formats) -> fitted(local.apply(value, formats), to);
      case TIMESTAMPTZ ->
          (value, formats) ->
              fitted(Timestamps.toInstant(local.apply(value, formats), formats.zone()), to);
      // The time of an infinite timestamp is NULL, which a long cannot say.
      default -> null;
    };
  }

  private static long fitted(long micros, SqlType type) {
    return Timestamps.isFinite(micros) ? Timestamps.fit(Timestamps.check(micros), type) : micros;
  }
}
